-- Has wrk add a new number to the query of each request.
local count = 0

function request()
  count = count + 1
  return wrk.format(nil, wrk.path .. "&count=" .. count)
end
