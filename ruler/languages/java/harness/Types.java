package ruler;

import java.lang.invoke.MethodType;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.List;

/** Reads declared types. */
final class Types {
    private Types() {}

    static Class<?> erased(Type type) {
        if (type instanceof ParameterizedType generic) return erased(generic.getRawType());
        if (type instanceof GenericArrayType array) return erased(array.getGenericComponentType()).arrayType();
        if (type instanceof TypeVariable<?> variable) return erased(variable.getBounds()[0]);
        if (type instanceof WildcardType wildcard) return erased(wildcard.getUpperBounds()[0]);
        return (Class<?>) type;
    }

    static Class<?> boxed(Class<?> kind) {
        return kind.isPrimitive() ? MethodType.methodType(kind).wrap().returnType() : kind;
    }

    /** Of an array's items, or else its first argument. */
    static Type item(Type type) {
        if (type instanceof GenericArrayType array) return array.getGenericComponentType();
        return erased(type).isArray() ? erased(type).componentType() : argument(type, 0);
    }

    static Type argument(Type type, int index) {
        if (type instanceof WildcardType wildcard) return argument(wildcard.getUpperBounds()[0], index);
        if (type instanceof TypeVariable<?> variable) return argument(variable.getBounds()[0], index);
        Type[] arguments = type instanceof ParameterizedType generic ? generic.getActualTypeArguments() : new Type[0];
        return index < arguments.length ? arguments[index] : Object.class;
    }

    /** A member's type as its owner has it: `String` for the `R` of `Function` in `UnaryOperator<String>`. */
    static Type within(Type owner, Type type) {
        if (!(type instanceof TypeVariable<?> variable && variable.getGenericDeclaration() instanceof Class<?> home)) return type;
        Class<?> kind = erased(owner);
        if (kind == home) {
            int place = List.of(kind.getTypeParameters()).indexOf(variable);
            return owner instanceof ParameterizedType ? argument(owner, place) : type;
        }
        List<Type> bases = new ArrayList<>(List.of(kind.getGenericInterfaces()));
        if (kind.getSuperclass() != null) bases.add(kind.getGenericSuperclass());
        for (Type base : bases) {
            if (home.isAssignableFrom(erased(base))) return within(owner, within(base, type));
        }
        return type;
    }

    /** The method that a lambda of this type would be, or null. */
    static Method functionOf(Class<?> kind) {
        Method found = null;
        for (Method method : kind.isInterface() ? kind.getMethods() : new Method[0]) {
            if (!Modifier.isAbstract(method.getModifiers()) || isOfObject(method)) continue;
            if (found != null && !found.getName().equals(method.getName())) return null;
            found = method;
        }
        return found;
    }

    private static boolean isOfObject(Method method) {
        return switch (method.getName()) {
            case "hashCode", "toString" -> method.getParameterCount() == 0;
            case "equals" -> List.of(method.getParameterTypes()).equals(List.of(Object.class));
            default -> false;
        };
    }

    /** Without packages and enclosing classes. */
    static String name(Type type) {
        return type.getTypeName().replaceAll("[\\w$]+[.$](?=\\w)", "");
    }
}
