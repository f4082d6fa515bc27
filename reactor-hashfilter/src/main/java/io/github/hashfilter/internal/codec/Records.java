package io.github.hashfilter.internal.codec;

import static java.lang.invoke.MethodHandles.filterArguments;
import static java.lang.invoke.MethodHandles.foldArguments;
import static java.lang.invoke.MethodType.methodType;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Derives a record's format from its class: the formats of its components, one after another. */
final class Records {
    /** The records whose components are being visited. */
    private final Set<Class<?>> enclosing = new HashSet<>();

    private Records() {}

    static Format formatOf(Class<?> type) {
        if (!type.isRecord()) {
            throw new IllegalArgumentException(type.getTypeName() + " is not a record class");
        }
        try {
            return new Records().ofRecord(type, type.getSimpleName());
        } catch (ReflectiveOperationException failure) {
            throw new IllegalArgumentException("The members of " + type.getName() + " cannot be read", failure);
        }
    }

    private Format ofRecord(Class<?> type, String path) throws ReflectiveOperationException {
        if (!enclosing.add(type)) {
            throw new IllegalArgumentException("The component " + path + " is a " + type.getSimpleName() + " within a "
                    + type.getSimpleName() + ", and a key's record must not contain itself");
        }
        Constructor<?> constructor = accessible(canonicalConstructorOf(type), type);
        List<Format> formats = new ArrayList<>();
        MethodHandle writer = MethodHandles.empty(methodType(void.class, KeyBuffer.class, type));
        for (RecordComponent component : type.getRecordComponents()) {
            Format format = ofComponent(component, path + "." + component.getName());
            MethodHandle write = format.writer().asType(methodType(void.class, KeyBuffer.class, component.getType()));
            writer = foldArguments(filterArguments(write, 1, getterOf(component)), writer);
            formats.add(format);
        }
        enclosing.remove(type);
        String name = formats.stream().map(Format::name).collect(joining(",", "record(", ")"));
        return new Format(name, writer, bytes -> read(constructor, formats, bytes));
    }

    private Format ofComponent(RecordComponent component, String path) throws ReflectiveOperationException {
        Class<?> type = component.getType();
        if (type.isRecord()) {
            Format nested = ofRecord(type, path);
            return nested.orNull(nested.name(), type);
        }
        Format format = Values.formatOf(type);
        if (format == null) {
            throw new IllegalArgumentException("The component " + path + " has the type "
                    + component.getGenericType().getTypeName()
                    + ", and a key's components may only be primitives, their boxes, String, UUID, byte[], enums,"
                    + " Instant, LocalDate and records of these");
        }
        return format;
    }

    /** The field where it can be read, as in a record's equals: an accessor may copy its value, mask it or throw. */
    private static MethodHandle getterOf(RecordComponent component) throws ReflectiveOperationException {
        Class<?> owner = component.getDeclaringRecord();
        Field field = owner.getDeclaredField(component.getName());
        if (field.trySetAccessible()) {
            return MethodHandles.lookup().unreflectGetter(field);
        }
        Method accessor = accessible(component.getAccessor(), owner);
        return MethodHandles.lookup().unreflect(accessor);
    }

    private static Constructor<?> canonicalConstructorOf(Class<?> type) throws NoSuchMethodException {
        return type.getDeclaredConstructor(Arrays.stream(type.getRecordComponents())
                .map(RecordComponent::getType)
                .toArray(Class<?>[]::new));
    }

    private static <M extends AccessibleObject> M accessible(M member, Class<?> owner) {
        if (!member.trySetAccessible()) {
            String reader = Records.class.getModule().getName();
            throw new IllegalArgumentException("The record " + owner.getName() + " cannot be read: add \"opens "
                    + owner.getPackageName() + (reader == null ? "" : " to " + reader) + ";\" to "
                    + owner.getModule() + ", or make it a public record of an exported package");
        }
        return member;
    }

    private static Object read(Constructor<?> constructor, List<Format> formats, ByteBuffer bytes) {
        Object[] components = new Object[formats.size()];
        Arrays.setAll(components, i -> formats.get(i).reader().read(bytes));
        try {
            return constructor.newInstance(components);
        } catch (ReflectiveOperationException failure) {
            Throwable cause = requireNonNullElse(failure.getCause(), failure);
            if (cause instanceof Error error) {
                throw error;
            }
            throw new IllegalArgumentException(
                    "the constructor of " + constructor.getName() + " threw " + cause, cause);
        }
    }
}
