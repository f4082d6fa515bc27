/** The task model of all three modes: how a task is accepted, gets its fiber, waits, is cancelled and ends. */
@NullMarked
package io.github.hashfilter.fiber.internal.task;

import org.jspecify.annotations.NullMarked;
