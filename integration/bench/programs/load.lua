-- For wrk. Prints: result REQUESTS FAILED BYTES MICROSECONDS P99-MICROSECONDS
-- An argument names a file of cookies, one a line, which are added in turn to those of the command line.

local requests, turn = {}, 0

function init(arguments)
  if arguments[1] then
    for cookie in io.lines(arguments[1]) do
      local headers = {}
      for name, value in pairs(wrk.headers) do headers[name] = value end
      headers.Cookie = headers.Cookie .. "; " .. cookie
      requests[#requests + 1] = wrk.format(nil, nil, headers)
    end
  end
end

-- wrk is fastest when no request function is defined.
if os.getenv("WITH_COOKIES") then
  function request()
    turn = turn % #requests + 1
    return requests[turn]
  end
end

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.status + errors.timeout
  print(string.format("result %d %d %d %d %d",
    summary.requests, failed, summary.bytes, summary.duration, latency:percentile(99)))
end
