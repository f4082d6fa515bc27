package io.github.hashfilter.fiber.internal.task;

import io.github.hashfilter.fiber.internal.turn.Schedulable.Phase;
import java.util.List;
import java.util.Set;

/** Describes a scheduler's unfinished tasks. */
final class TaskDump {
    private static final int MAX_TASKS = 1_000;

    private TaskDump() {}

    static String of(TaskExecutor executor, List<Task> tasks, int timedTasks) {
        StringBuilder text = new StringBuilder(executor + " has " + tasks.size() + " unfinished fiber(s)");
        if (timedTasks > 0) {
            text.append(" and ").append(timedTasks).append(" delayed or periodic task(s)");
        }
        tasks.stream().limit(MAX_TASKS).forEach(task -> describe(task, text));
        if (tasks.size() > MAX_TASKS) {
            text.append("\n... and ").append(tasks.size() - MAX_TASKS).append(" more");
        }
        return text.toString();
    }

    private static void describe(Task task, StringBuilder text) {
        Task.Outcome outcome = task.outcome();
        Enum<?> state = outcome != null ? outcome : task.phase;
        text.append('\n').append(task);
        if (task instanceof ForkTask<?> fork) {
            text.append(", a fork of ").append(fork.scope.owner).append(',');
        }
        text.append(' ').append(state);
        FiberParker parker = task.parker();
        if (parker == null) {
            return;
        }
        Object blocker = parker.blocker;
        if (state == Phase.WAITING && blocker != null) {
            text.append(" on ").append(blocker);
        }
        for (StackTraceElement frame : belowTheParker(parker.thread().getStackTrace())) {
            text.append("\n    at ").append(frame);
        }
    }

    /** How far a thread has got with parking varies from run to run, and says nothing of the program. */
    private static List<StackTraceElement> belowTheParker(StackTraceElement[] stack) {
        for (int i = 0; i < stack.length; i++) {
            if (stack[i].getClassName().equals(FiberParker.class.getName())
                    && Set.of("park", "yieldTurn").contains(stack[i].getMethodName())) {
                return List.of(stack).subList(i + 1, stack.length);
            }
        }
        return List.of(stack);
    }
}
