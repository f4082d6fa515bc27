-- Has the KEYS and the keys of an insert. ARGV[2] is a 1 or a 0 for each key to take back, and then the insert's receipt
-- if the client got it. A key goes only if that insert added it and it still has that insert's score.
local wanted, receipt = string.match(ARGV[2], '^(%d*) (.*)$')
if receipt == '' then
  receipt = call('GET', KEYS[1]) or ''
end
local score, added = string.match(receipt, '^(%d+):(%d*)$')
if not score then
  -- The insert may be on its way still. This receipt makes it do nothing.
  call('SET', KEYS[1], 'void', 'PX', ARGV[1])
  return ''
end
local position = 0
forEachShard(function(shard, scores, before)
  for i = 1, #scores do
    position = position + 1
    if wanted:sub(position, position) == '1' and added:sub(position, position) == '1'
        and scores[i] and tonumber(scores[i]) == tonumber(score) then
      call('ZREM', shard, ARGV[before + i])
    end
  end
end)
return ''
