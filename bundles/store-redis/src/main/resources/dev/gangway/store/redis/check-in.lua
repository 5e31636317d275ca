-- A node's regular call, which also carries its purges. KEYS[1] is the prefix of every key.
-- Yields the live sessions, 1 if purges of this node had been lost, and then each silent node with its silence in ms.
local prefix = KEYS[1]
local channel, node, predecessor = ARGV[1], ARGV[2], ARGV[3]
-- How many purges the node had made before those of this call, which follow these arguments.
local before = tonumber(ARGV[4])
-- For how many ms a node may be silent, and whether this one has been listening long enough to judge.
local patience, judging = tonumber(ARGV[5]), ARGV[6] == 'true'
local FIRST_PURGE, FORGOTTEN_AFTER = 7, 3600000

local nodes = prefix .. 'nodes'
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)

local function note(name, purges, heard, wait)
  redis.call('HSET', nodes, name, string.format('%d %d %d', purges, heard, wait))
end

local function read(record)
  local purges, heard, wait = string.match(record or '0 0 0', '(%d+) (%d+) (%d+)')
  return tonumber(purges), tonumber(heard), tonumber(wait)
end

-- This write comes first. A replica refuses it, though it would take a PUBLISH; and a full server takes it, and with it
-- the rest of the script.
redis.call('HDEL', nodes, predecessor)

-- The count travels to the replicas with the purges, so it is short after a failover that lost some, as after a call
-- that never arrived.
local lost = read(redis.call('HGET', nodes, node)) < before
if lost then
  redis.call('PUBLISH', channel, node .. ' all')
end
for i = FIRST_PURGE, #ARGV do
  redis.call('PUBLISH', channel, ARGV[i])
end
note(node, before + #ARGV - FIRST_PURGE + 1, now, patience)

local answer = {redis.call('ZCOUNT', prefix .. 'sessions', now * 1000, '+inf'), lost and 1 or 0}
local records = judging and redis.call('HGETALL', nodes) or {}
for i = 1, #records, 2 do
  local other, purges, heard, wait = records[i], read(records[i + 1])
  local silence = now - heard
  if silence >= wait then
    -- It may be dead, or cut off and still purging. So this is done again each time that its silence has doubled.
    redis.call('PUBLISH', channel, other .. ' all')
    if silence >= FORGOTTEN_AFTER then
      redis.call('HDEL', nodes, other)
    else
      note(other, purges, heard, 2 * silence)
    end
    table.insert(answer, {other, silence})
  end
end
return answer
