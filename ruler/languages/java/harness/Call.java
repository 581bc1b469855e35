package ruler;

import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import ruler.Arguments.Misfit;

/** A method or a constructor with its arguments. */
record Call(Executable method, Object[] arguments) {
    /** Initialises the method's class, and makes an instance of it if the method needs one. */
    Object receiver() throws ReflectiveOperationException, Misfit {
        Class<?> owner = method.getDeclaringClass();
        Class.forName(owner.getName(), true, owner.getClassLoader());
        return Modifier.isStatic(method.getModifiers()) ? null : instance(owner);
    }

    Object invoke(Object receiver) throws ReflectiveOperationException {
        method.setAccessible(true);
        if (method instanceof Constructor<?> constructor) return constructor.newInstance(arguments);
        return ((Method) method).invoke(receiver, arguments);
    }

    /** This call alone, as a test. It is `whole` if it is the `main` of a whole program. */
    Job alone(boolean whole, boolean plain) {
        return new Job() {
            private volatile Object returned;

            @Override
            public void perform(Steps steps) throws ReflectiveOperationException, Misfit {
                Object receiver = receiver();
                Hooks.called = true;
                returned = invoke(receiver);
            }

            @Override
            public String results() {
                String after = Snapshot.ofResult(whole ? new Object[0] : arguments);
                return "\"returned\":" + Snapshot.ofResult(returned) + ",\"args\":" + after;
            }

            @Override
            public boolean whole() {
                return whole;
            }

            @Override
            public boolean plain() {
                return plain;
            }
        };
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
