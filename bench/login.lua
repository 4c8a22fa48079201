-- For wrk: logs in each IMSI of FILE in turn with AKAv1-MD5, on libosmogsm and OpenSSL.
-- Arguments: FILE HEAD, where HEAD ends in "Content-Length: ". A card's keys are its IMSI's SHA-256.
local ffi = require("ffi")
ffi.cdef([[
  int milenage_f2345(const void *opc, const void *k, const void *rand, void *res, void *, void *,
                     void *, void *);
  int EVP_DecodeBlock(void *out, const char *text, int size);
  void *SHA256(const char *text, size_t size, void *out);
  void *MD5(const char *text, size_t size, void *out);
]])
local osmocom, openssl = ffi.load("osmogsm"), ffi.load("crypto")
local keys, rand, out = ffi.new("uint8_t[32]"), ffi.new("uint8_t[48]"), ffi.new("uint32_t[4]")

local imsis, answers, head = {}, {}, ""
local at = 0

local function md5(text)
  openssl.MD5(text, #text, out)
  local function word(i) return bit.tohex(bit.bswap(out[i])) end
  return word(0) .. word(1) .. word(2) .. word(3)
end

-- The realm is the IMSI, because wrk does not say which request a response is for.
local function call(imsi, field, value)
  local body = ('{"realm":"%s","method":"REGISTER","source":"192.0.2.1","%s":"%s"}')
    :format(imsi, field, value)
  return head .. #body .. "\r\n\r\n" .. body
end

function init(arguments)
  for line in io.lines(arguments[1]) do
    imsis[#imsis + 1] = line
  end
  head = arguments[2]
end

function request()
  if #answers > 0 then
    return table.remove(answers)
  end
  at = at % #imsis + 1
  return call(imsis[at], "username", imsis[at])
end

function response(_, _, body)
  local imsi, nonce = body:match('realm=\\"(%d+)\\", nonce=\\"([^\\]+)')
  if imsi then
    openssl.SHA256(imsi, #imsi, keys)
    openssl.EVP_DecodeBlock(rand, nonce, #nonce)
    osmocom.milenage_f2345(keys + 16, keys, rand, out, nil, nil, nil, nil)
    local ha1 = md5(imsi .. ":" .. imsi .. ":" .. ffi.string(out, 8))
    local digest = md5(ha1 .. ":" .. nonce .. ":00000001:0a4f113b:auth:" .. md5("REGISTER:sip:a"))
    local header = ('Digest username="%s", realm="%s", nonce="%s", uri="sip:a", response="%s", '
      .. 'algorithm=AKAv1-MD5, qop=auth, nc=00000001, cnonce="0a4f113b"')
      :format(imsi, imsi, nonce, digest)
    answers[#answers + 1] = call(imsi, "authorization", (header:gsub('"', '\\"')))
  end
end
