-- ARGV[1] is the receipt's life in milliseconds, and ARGV[2] the keys' in microseconds.
-- Returns the receipt: the new keys' score, a colon, and a 1 or a 0 for each key. A replay finds it and returns it again.
local receipt = call('GET', KEYS[1])
if receipt then
  return receipt
end
local ZERO, ONE = 48, 49
local ttl = tonumber(ARGV[2])
local score = digits(now + ttl)
local parts, additions = { score, ':' }, {}
forEachShard(function(shard, found, before)
  local entries, count = {}, 0
  -- This loop is most of the script's own time, so it inlines isLive and writes each answer over its score.
  for i = 1, #found do
    local expiry = found[i]
    if expiry and tonumber(expiry) > now then
      found[i] = ZERO
    else
      found[i] = ONE
      entries[count + 1] = score
      entries[count + 2] = ARGV[before + i]
      count = count + 2
    end
  end
  parts[#parts + 1] = string.char(unpack(found))
  if count > 0 then
    additions[shard] = entries
  end
end)
receipt = table.concat(parts)
if next(additions) then
  -- Redis checks maxmemory only at a script's first write, so this one stands for them all.
  call('SET', KEYS[1], receipt, 'PX', ARGV[1])
  local add = adder(ttl)
  for shard, entries in pairs(additions) do
    add(shard, entries)
  end
end
return receipt
