package io.github.hashfilter.channel;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;

/** Counts the objects and array slots that something keeps alive. The JDK's own classes count as one each. */
public final class Reachable {
    private Reachable() {}

    public static long from(Object... roots) {
        Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
        Deque<Object> pending = new ArrayDeque<>(List.of(roots));
        long count = 0;
        while (!pending.isEmpty()) {
            Object next = pending.pop();
            if (seen.add(next)) {
                count += 1 + (next.getClass().isArray() ? Array.getLength(next) : 0);
                referencesOf(next).stream().filter(held -> held != null).forEach(pending::push);
            }
        }
        return count;
    }

    private static List<Object> referencesOf(Object holder) {
        List<Object> held = new ArrayList<>();
        if (holder instanceof Object[] array) {
            Collections.addAll(held, array);
        } else if (holder instanceof Collection<?> collection
                && holder.getClass().getModule().isNamed()) {
            held.addAll(collection);
        } else if (holder instanceof AtomicReference<?> reference) {
            held.add(reference.get());
        }
        for (Class<?> type = holder.getClass();
                !type.getModule().isNamed() && !type.isArray();
                type = type.getSuperclass()) {
            for (Field field : type.getDeclaredFields()) {
                if (!field.getType().isPrimitive() && !Modifier.isStatic(field.getModifiers())) {
                    held.add(read(field, holder));
                }
            }
        }
        return held;
    }

    private static Object read(Field field, Object holder) {
        try {
            field.setAccessible(true);
            return field.get(holder);
        } catch (IllegalAccessException denied) {
            throw new IllegalStateException(denied);
        }
    }
}
