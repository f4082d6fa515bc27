/** The commands, scripts and key layout behind RedisSharedSet. */
@NullMarked
package io.github.hashfilter.internal.redis;

import org.jspecify.annotations.NullMarked;
