-- Returns a 1 or a 0 for each key.
local found = {}
forEachShard(function(shard, scores, before)
  for i = 1, #scores do
    found[#found + 1] = isLive(scores[i]) and '1' or '0'
  end
end)
return table.concat(found)
