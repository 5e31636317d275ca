-- Every call of the store is one run of this script, so it is atomic and costs one round trip.
-- KEYS[1] is the prefix of every key, and ARGV[1] names the function below. docs/storage.md describes the keys.
-- Times come from Redis, so the nodes' clocks need not agree.
local prefix = KEYS[1]
local sessions, telegrams = prefix .. 'sessions', prefix .. 'telegrams'

-- The most sessions that one call ends to make room, so that lowering the limit never stalls Redis.
local MOST_ENDED = 1000

local function key(hash)
  return prefix .. 'session:' .. hash
end

local function micros()
  local time = redis.call('TIME')
  return time[1] * 1000000 + time[2]
end

local function keep(hash, text, idle, now)
  redis.call('SET', key(hash), text, 'PX', idle)
  redis.call('ZADD', sessions, now + idle * 1000, hash)
end

local calls = {}

function calls.load(hash, idle)
  local text = redis.call('GETEX', key(hash), 'PX', idle)
  if text then
    redis.call('ZADD', sessions, micros() + idle * 1000, hash)
  end
  return text
end

function calls.delete(hash)
  redis.call('DEL', key(hash))
  return redis.call('ZREM', sessions, hash)
end

function calls.create(hash, text, idle, most)
  local now = micros()
  -- Redis checks maxmemory only at a script's first write, so the one that grows must come first.
  keep(hash, text, idle, now)
  local surplus = math.max(redis.call('ZCARD', sessions) - most, redis.call('ZCOUNT', sessions, '-inf', now))
  surplus = math.min(surplus, MOST_ENDED)
  if surplus > 0 then
    for _, idler in ipairs(redis.call('ZRANGE', sessions, 0, surplus)) do
      if idler ~= hash and surplus > 0 then
        calls.delete(idler)
        surplus = surplus - 1
      end
    end
  end
  return 1
end

-- Compare and set. Yields 1 if the session was still as expected, else what it is now.
function calls.swap(hash, expected, new_hash, text, idle)
  local found = redis.call('GET', key(hash))
  if found ~= expected then
    return found
  end
  keep(new_hash, text, idle, micros())
  if new_hash ~= hash then
    calls.delete(hash)
  end
  return 1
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
