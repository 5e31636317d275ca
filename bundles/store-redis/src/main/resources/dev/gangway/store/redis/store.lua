-- Every call of the store is one run of this script, so it is atomic and costs one round trip.
-- KEYS[1] is the prefix of every key, and ARGV[1] names the function below. docs/internals/stored-formats.md describes the keys.
-- Times come from Redis, so the nodes' clocks need not agree.
local prefix = KEYS[1]
local sessions, telegrams = prefix .. 'sessions', prefix .. 'telegrams'
-- A session is provisional while it has the same score here as in sessions. So any load makes it established at no
-- cost, even one by a node of Gangway 0.1, which does not know this key.
local provisional = prefix .. 'provisional'

-- The most sessions that one call ends to make room, so that lowering the limit never stalls Redis.
local MOST_ENDED = 1000

local function key(hash)
  return prefix .. 'session:' .. hash
end

local function micros()
  local time = redis.call('TIME')
  return time[1] * 1000000 + time[2]
end

local function keep(hash, text, idle, now, is_provisional)
  redis.call('SET', key(hash), text, 'PX', idle)
  redis.call('ZADD', sessions, now + idle * 1000, hash)
  if is_provisional then
    redis.call('ZADD', provisional, now + idle * 1000, hash)
  end
end

local function is_provisional(hash)
  local score = redis.call('ZSCORE', provisional, hash)
  return score and score == redis.call('ZSCORE', sessions, hash)
end

local function first_but(set, hash)
  local first = redis.call('ZRANGE', set, 0, 1)
  return first[1] == hash and first[2] or first[1] ~= hash and first[1]
end

local calls = {}

function calls.load(hash, idle)
  local text = redis.call('GETEX', key(hash), 'PX', idle)
  if text then
    redis.call('ZADD', sessions, micros() + idle * 1000, hash)
  end
  return text
end

function calls.peek(hash)
  return redis.call('GET', key(hash))
end

function calls.delete(hash)
  redis.call('DEL', key(hash))
  redis.call('ZREM', provisional, hash)
  return redis.call('ZREM', sessions, hash)
end

-- Yields how many provisional sessions, and how many established ones, were ended to make room.
function calls.create(hash, text, idle, most, user)
  local now = micros()
  -- Redis checks maxmemory only at a script's first write, so the one that grows must come first.
  keep(hash, text, idle, now, user == 'false')
  local expired = redis.call('ZRANGE', sessions, '-inf', now, 'BYSCORE', 'LIMIT', 0, MOST_ENDED)
  for _, idler in ipairs(expired) do
    calls.delete(idler)
  end
  redis.call('ZREMRANGEBYSCORE', provisional, '-inf', now)
  local surplus, evicted = redis.call('ZCARD', sessions) - most, {0, 0}
  for _ = #expired + 1, MOST_ENDED do
    if evicted[1] + evicted[2] >= surplus then
      break
    end
    local marked = first_but(provisional, hash)
    if not marked then
      calls.delete(first_but(sessions, hash))
      evicted[2] = evicted[2] + 1
    elseif is_provisional(marked) then
      calls.delete(marked)
      evicted[1] = evicted[1] + 1
    else
      redis.call('ZREM', provisional, marked)
    end
  end
  return evicted
end

-- Compare and set. Yields 1 if the session was still as expected, else what it is now.
function calls.swap(hash, expected, new_hash, text, idle, user)
  local found = redis.call('GET', key(hash))
  if found ~= expected then
    return found
  end
  keep(new_hash, text, idle, micros(), user == 'false' and is_provisional(hash))
  if new_hash ~= hash then
    calls.delete(hash)
  end
  return 1
end

-- The rule of Session.belongsTo, on a session's text.
local function belongs(text, user)
  local words = ' ' .. text .. ' '
  local owner = words:match(' %%7Cowner=(%S*) ')
  return owner == user or not owner and words:find(' ' .. user .. ' ', 1, true)
end

-- Ends a user's sessions among the next few from a score on. Yields their number, and the score to go on from, or '' at
-- the end. A session that is used or gets a new id meanwhile moves to a later score, so the search still meets it.
function calls.end_user(user, from)
  local found, ended = redis.call('ZRANGE', sessions, from, '+inf', 'BYSCORE', 'LIMIT', 0, MOST_ENDED, 'WITHSCORES'), 0
  for i = 1, #found, 2 do
    local text = redis.call('GET', key(found[i]))
    if text and belongs(text, user) then
      ended = ended + calls.delete(found[i])
    end
  end
  return {ended, #found == 2 * MOST_ENDED and found[#found] or ''}
end

function calls.set_telegram(name, value, most)
  if redis.call('HEXISTS', telegrams, name) == 0 and redis.call('HLEN', telegrams) >= tonumber(most) then
    return 0
  end
  redis.call('HSET', telegrams, name, value)
  return 1
end

function calls.telegram(name)
  return redis.call('HGET', telegrams, name)
end

function calls.delete_telegram(name)
  return redis.call('HDEL', telegrams, name)
end

-- Is refused whenever a real write would be. It writes nothing, since there is never such a key.
function calls.probe()
  return redis.call('SET', prefix .. 'probe', '', 'XX')
end

return calls[ARGV[1]](unpack(ARGV, 2))
