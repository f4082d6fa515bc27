package io.github.hashfilter.samples.kafka;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import kafka.Kafka;
import kafka.tools.StorageTool;
import org.apache.kafka.common.Uuid;

/** A real Kafka of one node, on loopback, in a process of its own. */
record LoopbackKafka(Process process, String address, Path log) implements AutoCloseable {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    /** Returns at once, before the broker answers. */
    static LoopbackKafka start(Scratch scratch) throws IOException {
        String address;
        String controller;
        try (var first = new ServerSocket(0, 1, LOOPBACK);
                var second = new ServerSocket(0, 1, LOOPBACK)) {
            address = LOOPBACK.getHostAddress() + ":" + first.getLocalPort();
            controller = LOOPBACK.getHostAddress() + ":" + second.getLocalPort();
        }
        Path config = Files.writeString(
                scratch.file("broker.properties"), config(address, controller, scratch.file("broker")));
        Path log = scratch.file("broker.log");
        Process process = ChildJvm.command(scratch, List.of("-Xmx512m"), LoopbackKafka.class, config.toString())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        return new LoopbackKafka(process, address, log);
    }

    /** The broker's process. */
    public static void main(String[] args) {
        ChildJvm.endWithParent();
        String[] format = {"format", "--cluster-id=" + Uuid.randomUuid(), "--config=" + args[0]};
        if (StorageTool.execute(format, System.out) == 0) {
            Kafka.main(args);
        }
    }

    void checkAlive() throws IOException {
        if (!process.isAlive()) {
            throw new DemoException(
                    "the broker ended with status " + process.exitValue() + ":\n" + Files.readString(log));
        }
    }

    private static String config(String address, String controller, Path data) {
        return """
                process.roles=broker,controller
                node.id=1
                listeners=PLAINTEXT://%1$s,CONTROLLER://%2$s
                controller.listener.names=CONTROLLER
                controller.quorum.voters=1@%2$s
                log.dirs=%3$s
                auto.create.topics.enable=false
                offsets.topic.replication.factor=1
                offsets.topic.num.partitions=1
                group.initial.rebalance.delay.ms=0
                group.consumer.min.heartbeat.interval.ms=200
                group.consumer.heartbeat.interval.ms=200
                log.cleaner.dedupe.buffer.size=2097152
                """.formatted(address, controller, data);
    }

    @Override
    public void close() {
        ChildJvm.kill(process);
    }
}
