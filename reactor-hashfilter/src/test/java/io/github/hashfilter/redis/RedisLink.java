package io.github.hashfilter.redis;

import static io.github.hashfilter.servers.LoopbackRedis.HOST;

import io.github.hashfilter.KeyCodec;
import io.lettuce.core.AbstractRedisClient;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.cluster.RedisClusterClient;
import io.lettuce.core.cluster.api.StatefulRedisClusterConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.SocketAddressResolver;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A connection to one server or to a cluster, which reaches each port through the route in the same position. */
final class RedisLink implements AutoCloseable {
    private final ClientResources resources;
    private final AbstractRedisClient client;
    private StatefulRedisConnection<byte[], byte[]> single;
    private StatefulRedisClusterConnection<byte[], byte[]> cluster;

    RedisLink(List<Integer> ports, List<Integer> routes) {
        resources = ClientResources.builder()
                .socketAddressResolver(new SocketAddressResolver() {
                    @Override
                    public SocketAddress resolve(RedisURI uri) {
                        return new InetSocketAddress(
                                InetAddress.getLoopbackAddress(), routes.get(ports.indexOf(uri.getPort())));
                    }
                })
                .build();
        RedisURI first = RedisURI.create(HOST, ports.get(0));
        if (ports.size() == 1) {
            RedisClient opened = RedisClient.create(resources, first);
            single = opened.connect(ByteArrayCodec.INSTANCE);
            client = opened;
        } else {
            RedisClusterClient opened = RedisClusterClient.create(resources, first);
            cluster = opened.connect(ByteArrayCodec.INSTANCE);
            client = opened;
        }
    }

    <K> RedisSharedSet.Builder<K> builder(String name, KeyCodec<K> codec) {
        return single != null
                ? RedisSharedSet.builder(single, name, codec)
                : RedisSharedSet.builder(cluster, name, codec);
    }

    RedisSharedSet.Builder<String> strings() {
        return builder("set", KeyCodec.strings());
    }

    @Override
    public void close() {
        client.shutdown();
        resources.shutdown(0, 2, TimeUnit.SECONDS).syncUninterruptibly();
    }
}
