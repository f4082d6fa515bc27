package io.github.hashfilter.fiber.internal.turn;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Draws who is next. A tick draws among the tasks that it began with. A stride draws among all, so a task may have many
 * turns while another has none. A node's number is its index.
 */
final class ShuffledQueue implements ReadyQueue {
    private final Random chance;
    private final List<Node> nodes = new ArrayList<>();

    /** How many nodes, at the front, have a turn left in this tick. */
    private int inTick;

    private long turnsInStride;

    ShuffledQueue(Random chance) {
        this.chance = chance;
    }

    @Override
    public boolean isEmpty() {
        return nodes.isEmpty();
    }

    @Override
    public void add(Node node) {
        node.number = nodes.size();
        nodes.add(node);
    }

    @Override
    public boolean remove(Node node) {
        if (node.number == Node.OUT) {
            return false;
        }
        if (node.number < inTick) {
            swap(node, --inTick);
        }
        swap(node, nodes.size() - 1);
        nodes.removeLast();
        node.number = Node.OUT;
        return true;
    }

    private void swap(Node node, int index) {
        Node other = nodes.get(index);
        other.number = node.number;
        nodes.set((int) other.number, other);
        node.number = index;
        nodes.set(index, node);
    }

    @Override
    public void allowTick() {
        inTick = nodes.size();
        turnsInStride = 0;
    }

    @Override
    public void allowStride() {
        turnsInStride = nodes.size();
    }

    @Override
    public void allowNone() {
        inTick = 0;
        turnsInStride = 0;
    }

    @Override
    public void allowAll() {
        turnsInStride = Long.MAX_VALUE;
    }

    @Override
    public boolean hasAllowed() {
        return candidates() > 0;
    }

    private int candidates() {
        return turnsInStride > 0 ? nodes.size() : inTick;
    }

    @Override
    public @Nullable Schedulable take() {
        if (!hasAllowed()) {
            return null;
        }
        Node drawn = nodes.get(chance.nextInt(candidates()));
        turnsInStride = Math.max(0, turnsInStride - 1);
        remove(drawn);
        return drawn.task;
    }

    @Override
    public @Nullable Schedulable peek() {
        return null;
    }
}
