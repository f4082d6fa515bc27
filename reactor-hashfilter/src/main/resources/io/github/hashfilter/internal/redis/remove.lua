-- For one key. Returns 1 if it was in the set. A replay finds the receipt, and so removes no later insertion.
if call('EXISTS', KEYS[1]) == 1 then
  return '1'
end
if not isLive(call('ZSCORE', KEYS[2], ARGV[4])) then
  return '0'
end
-- The removal comes first, so that it is allowed when the server is out of memory.
call('ZREM', KEYS[2], ARGV[4])
call('SET', KEYS[1], '1', 'PX', ARGV[1])
return '1'
