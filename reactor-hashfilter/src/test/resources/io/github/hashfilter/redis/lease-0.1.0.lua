-- Goes before each of the other scripts. A shard is a sorted set of keys, scored by when they expire, in microseconds.
-- Globals are slow to reach, so those that a loop needs are copied.
local call, ARGV, tonumber = redis.call, ARGV, tonumber
local clock = call('TIME')
local now = clock[1] * 1000000 + clock[2]
-- A key that never expires lives this long: 142 years, and every score still fits a double exactly.
local FOREVER = 4503599627370496

-- Lua would write a large number with too few digits.
local function digits(number)
  return string.format('%.0f', number)
end

local function isLive(score)
  return score and tonumber(score) > now
end

-- Gives a function that adds score and key pairs to a shard, drops more dead keys than that, and keeps the shard as long
-- as its keys. The shard gets a second more than it needs, so that most calls need not prolong it.
local function adder(ttl)
  local millis = math.ceil(ttl / 1000) + 1000
  local shardLife, nowDigits = digits(millis + 1000), digits(now)
  return function(shard, entries)
    local left = call('PTTL', shard)
    call('ZADD', shard, unpack(entries))
    if ttl >= FOREVER then
      if left >= 0 then
        call('PERSIST', shard)
      end
      return
    end
    if left ~= -1 and left < millis then
      call('PEXPIRE', shard, shardLife)
    end
    local dead = call('ZCOUNT', shard, '-inf', nowDigits)
    if dead > 0 then
      call('ZREMRANGEBYRANK', shard, 0, math.min(dead, #entries + 32) - 1)
    end
  end
end

-- The scripts for chunks take a receipt and then shards as KEYS. From ARGV[3] on, each shard has a count and its keys.
-- The action gets a shard, its keys' scores, and the place in ARGV before its first key.
local function forEachShard(action)
  local at = 3
  for i = 2, #KEYS do
    local count = tonumber(ARGV[at])
    action(KEYS[i], call('ZMSCORE', KEYS[i], unpack(ARGV, at + 1, at + count)), at)
    at = at + count + 1
  end
end
-- KEYS are a key's lease and its shard. ARGV: the step, the owner, the lease in milliseconds, the key's life in
-- microseconds, and the key. Each step may be replayed, and none touches another owner's lease.
local step, owner, key = ARGV[1], ARGV[2], ARGV[5]
local holder = call('GET', KEYS[1])
if step == 'claim' then
  if isLive(call('ZSCORE', KEYS[2], key)) then
    if holder == owner then
      call('DEL', KEYS[1])
    end
    return 'member'
  end
  if holder and holder ~= owner then
    return 'busy'
  end
  call('SET', KEYS[1], owner, 'PX', ARGV[3])
  return 'held'
end
if step == 'renew' then
  if holder == owner then
    call('PEXPIRE', KEYS[1], ARGV[3])
  end
  return ''
end
-- Work that succeeded is confirmed even if its lease has run out.
if step == 'confirm' and not isLive(call('ZSCORE', KEYS[2], key)) then
  local ttl = tonumber(ARGV[4])
  adder(ttl)(KEYS[2], { digits(now + ttl), key })
end
if holder == owner then
  call('DEL', KEYS[1])
end
return ''
