-- KEYS: each shard, and after it its keys' leases. ARGV: the step, the owner, the lease in milliseconds, a key's life in
-- microseconds, and how many leases each shard has. Each step may be replayed, and none touches another owner's lease.
local KEYS, step, owner, millis = KEYS, ARGV[1], ARGV[2], ARGV[3]

-- The action gets a shard, and the places in KEYS of its first and last lease.
local function forEachRange(action)
  local at = 1
  for i = 5, #ARGV do
    local last = at + ARGV[i]
    action(KEYS[at], at + 1, last)
    at = last + 1
  end
end

-- Gives the keys of those leases, and their scores. A lease's name ends with its key.
local function lookUp(shard, first, last)
  local keys, start, sub = {}, #shard + #':lease:' + 1, string.sub
  for i = first, last do
    keys[i - first + 1] = sub(KEYS[i], start)
  end
  return keys, call('ZMSCORE', shard, unpack(keys))
end

-- Takes the leases of all the absent keys, and returns a 1 or a 0 for each key; or takes none, and returns 'busy'.
if step == 'claim' then
  local answers, wanted, busy = {}, {}, false
  forEachRange(function(shard, first, last)
    local _, scores = lookUp(shard, first, last)
    local anyHeld = call('EXISTS', unpack(KEYS, first, last)) > 0
    for i = first, last do
      local holder = anyHeld and call('GET', KEYS[i])
      if isLive(scores[i - first + 1]) then
        answers[#answers + 1] = '0'
        if holder == owner then
          call('DEL', KEYS[i])
        end
      else
        answers[#answers + 1] = '1'
        wanted[#wanted + 1] = KEYS[i]
        busy = busy or (holder and holder ~= owner)
      end
    end
  end)
  if busy then
    return 'busy'
  end
  for i = 1, #wanted do
    call('SET', wanted[i], owner, 'PX', millis)
  end
  return table.concat(answers)
end

-- Work that succeeded is confirmed even if its leases have run out.
if step == 'confirm' then
  local ttl = tonumber(ARGV[4])
  local add, score = adder(ttl), digits(now + ttl)
  forEachRange(function(shard, first, last)
    local keys, scores = lookUp(shard, first, last)
    local entries, count = {}, 0
    for i = 1, #keys do
      if not isLive(scores[i]) then
        entries[count + 1], entries[count + 2] = score, keys[i]
        count = count + 2
      end
    end
    if count > 0 then
      add(shard, entries)
    end
  end)
end

local owned = {}
forEachRange(function(_, first, last)
  for i = first, last do
    if call('GET', KEYS[i]) == owner then
      owned[#owned + 1] = KEYS[i]
    end
  end
end)
if step == 'renew' then
  for i = 1, #owned do
    call('PEXPIRE', owned[i], millis)
  end
elseif #owned > 0 then
  call('DEL', unpack(owned))
end
return ''
