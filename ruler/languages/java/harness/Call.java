package ruler;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import ruler.Arguments.Misfit;

/** A method or a constructor with its arguments. If `isPacked`, the last is an array of the test's last values. */
record Call(Executable method, Object[] arguments, boolean isPacked) {
    /** One argument for each of the test's values. */
    List<Object> passed() {
        List<Object> passed = new ArrayList<>(Arrays.asList(arguments));
        if (isPacked) passed.addAll(Snapshot.elements(passed.remove(arguments.length - 1)));
        return passed;
    }

    /** Initialises the method's class, and makes an instance of it if the method needs one. */
    Object receiver() throws ReflectiveOperationException, Misfit {
        Class<?> owner = method.getDeclaringClass();
        Class.forName(owner.getName(), true, owner.getClassLoader());
        try {
            return Modifier.isStatic(method.getModifiers()) ? null : instance(owner);
        } catch (Misfit misfit) {
            throw new Misfit(method.getName() + " is not static, and " + misfit.getMessage());
        }
    }

    Object invoke(Object receiver) throws ReflectiveOperationException {
        method.setAccessible(true);
        if (method instanceof Constructor<?> constructor) return constructor.newInstance(arguments);
        return ((Method) method).invoke(receiver, arguments);
    }

    static boolean isInner(Class<?> kind) {
        return kind.isMemberClass() && !Modifier.isStatic(kind.getModifiers());
    }

    static Object instance(Class<?> kind) throws ReflectiveOperationException, Misfit {
        boolean inner = isInner(kind);
        for (Constructor<?> constructor : kind.getDeclaredConstructors()) {
            if (constructor.getParameterCount() == (inner ? 1 : 0) && !Modifier.isAbstract(kind.getModifiers())) {
                constructor.setAccessible(true);
                return inner ? constructor.newInstance(instance(kind.getEnclosingClass())) : constructor.newInstance();
            }
        }
        throw new Misfit(kind.getSimpleName() + " cannot be made without arguments");
    }
}
