-- For wrk: sends HEAD .. line .. TAIL for each line of FILE in turn. Arguments: FILE HEAD TAIL.
-- A tab in a line is sent as a line feed.
local lines, head, tail = {}, "", ""
local at = 0

function init(arguments)
  for line in io.lines(arguments[1]) do
    lines[#lines + 1] = line:gsub("\t", "\n")
  end
  head, tail = arguments[2], arguments[3]
end

function request()
  at = at % #lines + 1
  return head .. lines[at] .. tail
end
