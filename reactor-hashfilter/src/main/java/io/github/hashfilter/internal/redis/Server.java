package io.github.hashfilter.internal.redis;

import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.cluster.api.StatefulRedisClusterConnection;
import io.lettuce.core.cluster.api.async.RedisClusterAsyncCommands;
import io.lettuce.core.cluster.models.partitions.RedisClusterNode;
import java.util.List;
import java.util.function.Supplier;
import reactor.core.publisher.Mono;

/**
 * What a connection leads to: one server, or a cluster.
 *
 * @param commands go to the node that has their first key
 * @param masters for each master of the moment, the connection to it
 */
public record Server(
        RedisClusterAsyncCommands<byte[], byte[]> commands,
        boolean clustered,
        Supplier<List<Mono<StatefulRedisConnection<byte[], byte[]>>>> masters) {
    public static Server of(StatefulRedisConnection<byte[], byte[]> connection) {
        return new Server(connection.async(), false, () -> List.of(Mono.just(connection)));
    }

    public static Server of(StatefulRedisClusterConnection<byte[], byte[]> cluster) {
        return new Server(
                cluster.async(),
                true,
                () -> cluster.getPartitions().stream()
                        .filter(node -> !node.hasNoSlots())
                        .map(RedisClusterNode::getUri)
                        // By its address, since Lettuce would open a second connection to a node that is named by its
                        // id.
                        .map(uri ->
                                Mono.fromFuture(() -> cluster.getConnectionAsync(uri.getHost(), uri.getPort()), true))
                        .toList());
    }
}
