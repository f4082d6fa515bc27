package io.github.hashfilter.fiber.internal.task;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The unfinished tasks, by id. Ids count up, so neighbours share a page, which saves a map entry for each. */
final class TaskTable {
    private static final int PAGE_SIZE = 16;

    private static final class Page {
        final AtomicReferenceArray<@Nullable Task> slots = new AtomicReferenceArray<>(PAGE_SIZE);

        /** Guarded by the map, which changes one page at a time. */
        int used;
    }

    private final Map<Long, Page> pages = new ConcurrentHashMap<>();

    void add(Task task) {
        pages.compute(pageOf(task.id()), (number, present) -> {
            Page page = present != null ? present : new Page();
            page.slots.set(slotOf(task.id()), task);
            page.used++;
            return page;
        });
    }

    /** Called once for each task that was added. */
    void remove(Task task) {
        pages.computeIfPresent(pageOf(task.id()), (number, page) -> {
            page.slots.set(slotOf(task.id()), null);
            return --page.used == 0 ? null : page;
        });
    }

    @Nullable
    Task find(long id) {
        Page page = pages.get(pageOf(id));
        return page == null ? null : page.slots.get(slotOf(id));
    }

    Stream<Task> stream() {
        return pages.values().stream()
                .flatMap(page -> IntStream.range(0, PAGE_SIZE).mapToObj(page.slots::get))
                .filter(Objects::nonNull);
    }

    private static long pageOf(long id) {
        return Math.floorDiv(id, PAGE_SIZE);
    }

    private static int slotOf(long id) {
        return Math.floorMod(id, PAGE_SIZE);
    }
}
