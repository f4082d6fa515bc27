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
