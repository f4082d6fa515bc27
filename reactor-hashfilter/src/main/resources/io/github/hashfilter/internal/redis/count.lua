-- Returns how many live keys the shard KEYS[1] has.
return digits(call('ZCOUNT', KEYS[1], '(' .. digits(now), '+inf'))
