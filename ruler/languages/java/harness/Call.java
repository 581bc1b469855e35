package ruler;

import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import ruler.Arguments.Misfit;

/** A method with its arguments; `whole` where it is the `main` of a whole program, and `plain` if that is no source. */
record Call(Method method, Object[] arguments, boolean whole, boolean plain) {
    /** Initialises the method's class, and makes an instance of it if the method needs one. */
    Object receiver() throws ReflectiveOperationException, Misfit {
        Class<?> owner = method.getDeclaringClass();
        Class.forName(owner.getName(), true, owner.getClassLoader());
        return Modifier.isStatic(method.getModifiers()) ? null : instance(owner);
    }

    Object invoke(Object receiver) throws ReflectiveOperationException {
        method.setAccessible(true);
        return method.invoke(receiver, arguments);
    }

    private Object instance(Class<?> kind) throws ReflectiveOperationException, Misfit {
        boolean inner = kind.isMemberClass() && !Modifier.isStatic(kind.getModifiers());
        for (Constructor<?> constructor : kind.getDeclaredConstructors()) {
            if (constructor.getParameterCount() == (inner ? 1 : 0) && !Modifier.isAbstract(kind.getModifiers())) {
                constructor.setAccessible(true);
                return inner ? constructor.newInstance(instance(kind.getEnclosingClass())) : constructor.newInstance();
            }
        }
        throw new Misfit(method.getName() + " is not static, and " + kind.getSimpleName()
                + " cannot be made without arguments");
    }
}
