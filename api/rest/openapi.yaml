openapi: 3.1.0
info:
  title: Quintet
  version: "1"
  description: |
    Authentication vectors for SIMs. Requests and answers are JSON, whatever the request's
    Content-Type. Binary values are hex: any case and with spaces going in, lower case coming out.
    An unknown field is an error, and a 4xx consumes no SQN.

    `x-role` names the least role that may call an operation: `admin` includes every role, and
    `vectors` includes `digest`.
servers:
  - url: /
security:
  - bearer: []
  - apiKey: []

paths:
  /v1/subscribers/{imsi}/vectors:
    parameters: [{ $ref: "#/components/parameters/imsi" }]
    post:
      operationId: makeVectors
      summary: Make vectors for one subscriber
      tags: [Vectors]
      x-role: vectors
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/VectorRequest" }
            example: { type: eps, count: 2, plmn: { mcc: "001", mnc: "01" } }
      responses:
        "200":
          description: The vectors, in the order of their SQNs
          content: { application/json: { schema: { $ref: "#/components/schemas/Vectors" } } }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/vectors:
    post:
      operationId: makeBulkVectors
      summary: Make vectors for many subscribers
      description: At most 100,000 vectors in all. An item that fails does not affect the others.
      tags: [Vectors]
      x-role: vectors
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [requests]
              additionalProperties: false
              properties:
                requests:
                  type: array
                  maxItems: 10000
                  items: { $ref: "#/components/schemas/VectorRequest", required: [imsi] }
            example: { requests: [{ imsi: "001010000000001" }, { imsi: "001019999999999" }] }
      responses:
        "200":
          description: A result for each request, in order
          content:
            application/json:
              schema:
                type: object
                required: [results]
                properties:
                  results:
                    type: array
                    items:
                      oneOf:
                        - $ref: "#/components/schemas/Vectors"
                        - type: object
                          required: [imsi, error]
                          properties:
                            imsi: { type: [string, "null"], description: Null if it was malformed }
                            error: { $ref: "#/components/schemas/Problem" }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/vectors/packed:
    post:
      operationId: makePackedVectors
      summary: Make one vector for each of many subscribers, as binary records
      description: >
        The body has one IMSI a line, and at most 10,000 lines. A line that fails does not affect
        the others.
      tags: [Vectors]
      x-role: vectors
      parameters:
        - { name: type, in: query, schema: { $ref: "#/components/schemas/VectorType", default: umts } }
        - name: plmn
          in: query
          description: The serving network, for `eps` and `5g`
          schema: { type: string, pattern: "^[0-9]{3}-?[0-9]{2,3}$" }
        - name: network_name
          in: query
          description: For `eap-aka-prime`, and for `5g` in place of `plmn`
          schema: { type: string, maxLength: 255 }
      requestBody:
        content:
          application/octet-stream:
            schema: { type: string }
            example: |
              001010000000001
              001019999999999
      responses:
        "200":
          description: >
            88 bytes for each line, in order. Bytes 0-1 are the line's HTTP status, big-endian, and
            unless that is 200 the rest is zero. Byte 2 is the length of the response. Bytes 8-23
            are RAND, 24-39 AUTN, 40-55 the response, and 56-87 the keys. Unused bytes are zero.
          content: { application/octet-stream: { schema: { type: string } } }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/subscribers/{imsi}/resync:
    parameters: [{ $ref: "#/components/parameters/imsi" }]
    post:
      operationId: resynchronise
      summary: Resynchronise the counter from a card's AUTS
      tags: [Vectors]
      x-role: vectors
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SyncFailure" }
            example: { rand: 23553cbe9637a89d218ae64dae47bf35, auts: 451e8becb43b05c542fb178afb2d }
      responses:
        "200":
          description: MAC-S was right
          content:
            application/json:
              schema:
                type: object
                required: [sqn_ms, sqn, action]
                properties:
                  sqn_ms: { type: integer, description: The card's counter }
                  sqn: { type: integer, description: "Ours, afterwards" }
                  action: { enum: [raised, unchanged, lowered] }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/digest/authenticate:
    post:
      operationId: authenticate
      summary: Judge one SIP or HTTP request by Digest
      description: A verdict is 200. An error is a fault of the call itself.
      tags: [Digest]
      x-role: digest
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/DigestRequest" }
            example: { realm: ims.example.org, method: REGISTER, username: "001010000000001" }
      responses:
        "200":
          description: The verdict
          content: { application/json: { schema: { $ref: "#/components/schemas/Verdict" } } }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/digest/forward-auth:
    get:
      operationId: forwardAuth
      summary: The same for nginx, Traefik and Caddy
      description: |
        Takes any method. A verdict has no body and no keys, and whoever is no subscriber gets a decoy
        challenge. A fault of the proxy's own call is a problem, whatever its status.
      tags: [Digest]
      x-role: digest
      x-any-method: true
      security: [apiKey: []]
      parameters:
        - { name: realm, in: query, required: true, schema: { type: string }, example: www.example.org }
        - { name: algorithm, in: query, schema: { type: string, default: AKAv2-MD5 } }
        - { name: max_uses, in: query, schema: { type: integer, minimum: 1, default: 1 } }
        - { name: X-Forwarded-Method, in: header, required: true, schema: { type: string } }
        - { name: X-Forwarded-Uri, in: header, required: true, schema: { type: string } }
        - { name: X-Forwarded-For, in: header, schema: { type: string }, description: Its last entry is the source }
      responses:
        "200":
          description: The user's Authorization is right
          headers:
            Authentication-Info: { schema: { type: string } }
            X-Auth-IMSI: { schema: { $ref: "#/components/schemas/Imsi" } }
        "401": { description: A challenge, headers: { WWW-Authenticate: { schema: { type: string } } } }
        "403": { description: Denied }
        "429": { description: Over a rate limit, headers: { Retry-After: { schema: { type: integer } } } }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/subscribers:
    get:
      operationId: listSubscribers
      x-role: viewer
      description: A viewer gets only those within its `imsi_prefixes`, and at most 200 a page.
      summary: List subscribers, in the order of their IMSIs
      tags: [Subscribers]
      parameters:
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 10000, default: 100 } }
        - { name: after, in: query, schema: { type: string }, description: The last page's `next` }
        - name: q
          in: query
          schema: { type: string }
          description: Part of the IMSI, name, MSISDN, ICCID or an IMS identity, in any case. A phone number may have a `+` and punctuation
        - { name: imsi_prefix, in: query, schema: { type: string }, description: Only the IMSIs that start so }
        - { name: registered, in: query, schema: { type: boolean }, description: "Only those that are registered somewhere, or nowhere" }
        - { name: profile, in: query, schema: { type: string }, description: Only those with this profile }
      responses:
        "200":
          description: A page
          content:
            application/json:
              schema:
                type: object
                required: [subscribers, next]
                properties:
                  subscribers: { type: array, items: { $ref: "#/components/schemas/Subscriber" } }
                  next: { type: [string, "null"], description: Null on the last page }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }
    post:
      operationId: createSubscribers
      summary: Create subscribers, all or none
      tags: [Subscribers]
      parameters: [{ $ref: "#/components/parameters/force" }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [subscribers]
              additionalProperties: false
              properties:
                subscribers:
                  type: array
                  maxItems: 10000
                  items: { $ref: "#/components/schemas/SubscriberFields", required: [imsi] }
            example:
              subscribers:
                - imsi: "001010000000042"
                  k: 465b5ce8b199b49faa5f0a2ee238a6bc
                  opc: cd63cb71954a9f4e48a5994e37a02baf
      responses:
        "201":
          description: All were created
          content:
            application/json:
              schema:
                type: object
                required: [created]
                properties:
                  created: { type: integer }
                  warnings: { $ref: "#/components/schemas/Warnings" }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }
    patch:
      operationId: patchSubscribers
      summary: Change some fields of many subscribers, all or none
      description: A value that only one subscriber can have, such as an MSISDN, is refused. `GET /v1/import` gives the progress.
      tags: [Subscribers]
      parameters:
        - { $ref: "#/components/parameters/bulkPrefix" }
        - { $ref: "#/components/parameters/bulkImsis" }
        - { $ref: "#/components/parameters/dryRun" }
        - { $ref: "#/components/parameters/force" }
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SubscriberFields" }
            example: { enabled: false }
      responses:
        "200":
          description: What was done, or would be
          content:
            application/json:
              schema:
                type: object
                required: [changed]
                properties:
                  changed: { type: integer }
                  unchanged: { type: integer, description: Present if some had those values already }
                  dry_run: { type: boolean, description: Present for a dry run }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }
    delete:
      operationId: deleteSubscribers
      summary: Remove many subscribers, all or none
      tags: [Subscribers]
      parameters:
        - { $ref: "#/components/parameters/bulkPrefix" }
        - { $ref: "#/components/parameters/bulkImsis" }
        - { $ref: "#/components/parameters/dryRun" }
      responses:
        "200":
          description: What was done, or would be
          content:
            application/json:
              schema:
                type: object
                required: [removed]
                properties:
                  removed: { type: integer }
                  dry_run: { type: boolean, description: Present for a dry run }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/subscribers/{imsi}:
    parameters: [{ $ref: "#/components/parameters/imsi" }]
    get:
      operationId: getSubscriber
      x-role: viewer
      summary: Show a subscriber, without its keys
      tags: [Subscribers]
      responses:
        "200": { $ref: "#/components/responses/Subscriber" }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }
    put:
      operationId: putSubscriber
      summary: Create or replace a subscriber
      description: A field that is left out takes its default, except that the counter stays.
      tags: [Subscribers]
      parameters: [{ $ref: "#/components/parameters/force" }, { $ref: "#/components/parameters/ifMatch" }]
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SubscriberFields" }
            example: { k: 465b5ce8b199b49faa5f0a2ee238a6bc, opc: cd63cb71954a9f4e48a5994e37a02baf }
      responses:
        "200": { $ref: "#/components/responses/Saved" }
        "201": { $ref: "#/components/responses/Saved" }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }
    patch:
      operationId: patchSubscriber
      summary: Change some of a subscriber's fields
      description: |
        A null sets a field to its default, but leaves the keys and `sqn` alone. A subscriber can be sent back
        as it was shown. If its `sqn` is out of date by then, the counter stays.
      tags: [Subscribers]
      parameters: [{ $ref: "#/components/parameters/force" }, { $ref: "#/components/parameters/ifMatch" }]
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/SubscriberFields" }
            example: { name: Alice, msisdn: "15550100" }
      responses:
        "200": { $ref: "#/components/responses/Saved" }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }
    delete:
      operationId: deleteSubscriber
      summary: Remove a subscriber and its keys
      description: Its counter is remembered, and goes on if the same IMSI and K come back.
      tags: [Subscribers]
      parameters: [{ $ref: "#/components/parameters/ifMatch" }]
      responses:
        "204": { description: Removed }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/subscribers/{imsi}/detach:
    parameters: [{ $ref: "#/components/parameters/imsi" }]
    post:
      operationId: detachSubscriber
      summary: End a subscriber's registrations, so that its phone attaches again
      tags: [Subscribers]
      responses:
        "204": { description: "It is registered nowhere, and the nodes are being told" }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/subscribers/{imsi}/timeline:
    parameters: [{ $ref: "#/components/parameters/imsi" }]
    get:
      operationId: getTimeline
      x-role: viewer
      summary: What has lately happened to an IMSI, even an unknown one
      description: It is kept in memory, and old events give way to new ones.
      tags: [Subscribers]
      parameters:
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 10000, default: 100 } }
      responses:
        "200":
          description: The newest first
          content:
            application/json:
              schema:
                type: object
                required: [imsi, events]
                properties:
                  imsi: { $ref: "#/components/schemas/Imsi" }
                  events: { type: array, items: { $ref: "#/components/schemas/Event" } }
                  more: { $ref: "#/components/schemas/More" }
                  complete_since: { $ref: "#/components/schemas/CompleteSince" }
        4XX: { $ref: "#/components/responses/Problem" }

  /v1/timeline:
    get:
      operationId: getAllTimelines
      x-role: viewer
      summary: The events of all subscribers, oldest first
      tags: [Subscribers]
      parameters:
        - { name: after, in: query, schema: { type: string }, description: An earlier answer's `next` }
        - { name: client, in: query, schema: { type: string }, description: Only this client's }
        - { name: imsi, in: query, schema: { $ref: "#/components/schemas/Imsi" }, description: Only this subscriber's }
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 10000, default: 1000 } }
        - { name: newest, in: query, schema: { type: boolean, default: false }, description: "If there are too many, leave out the oldest" }
      responses:
        "200":
          description: Some events
          content:
            application/json:
              schema:
                type: object
                required: [events, next, more, dropped]
                properties:
                  events: { type: array, items: { $ref: "#/components/schemas/Event" } }
                  next: { type: string }
                  more: { type: boolean, description: Whether later events exist already }
                  dropped: { type: boolean, description: Whether events that follow `after` may be missing }
        4XX: { $ref: "#/components/responses/Problem" }

  /v1/unknown-imsis:
    get:
      operationId: listUnknownImsis
      summary: List the IMSIs that have lately tried, and are no subscriber's
      tags: [Subscribers]
      parameters:
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 10000, default: 100 } }
      responses:
        "200":
          description: The newest first
          content:
            application/json:
              schema:
                type: object
                required: [unknown]
                properties:
                  unknown:
                    type: array
                    items:
                      type: object
                      required: [imsi, count, time, client]
                      properties:
                        imsi: { $ref: "#/components/schemas/Imsi" }
                        count: { type: integer, description: Of its attempts }
                        time: { type: string, format: date-time, description: Of the last one }
                        client: { type: [string, "null"] }
                  more: { $ref: "#/components/schemas/More" }
                  complete_since: { $ref: "#/components/schemas/CompleteSince" }
        4XX: { $ref: "#/components/responses/Problem" }

  /v1/profiles:
    get:
      operationId: listProfiles
      summary: List the named profiles
      tags: [Profiles]
      responses:
        "200":
          description: In the order of their names. `default` is always among them
          content:
            application/json:
              schema:
                type: object
                required: [profiles]
                properties: { profiles: { type: array, items: { $ref: "#/components/schemas/Profile" } } }
        4XX: { $ref: "#/components/responses/Problem" }

  /v1/profiles/{name}:
    parameters: [{ name: name, in: path, required: true, schema: { type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$" }, example: students }]
    get:
      operationId: getProfile
      summary: Show a profile
      tags: [Profiles]
      responses:
        "200": { $ref: "#/components/responses/Profile" }
        4XX: { $ref: "#/components/responses/Problem" }
    put:
      operationId: putProfile
      summary: Create or replace a profile
      description: A field that is left out takes its built-in value. Every subscriber that has the profile changes with it.
      tags: [Profiles]
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Profile" }
            example: { ambr: { uplink: 10000000, downlink: 50000000 } }
      responses:
        "200": { $ref: "#/components/responses/Profile" }
        "201": { $ref: "#/components/responses/Profile" }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }
    patch:
      operationId: patchProfile
      summary: Change some of a profile's fields
      tags: [Profiles]
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Profile" }
            example: { ambr: { uplink: 10000000, downlink: 50000000 } }
      responses:
        "200": { $ref: "#/components/responses/Profile" }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }
    delete:
      operationId: deleteProfile
      summary: Remove a profile
      description: The answer is 409 for `default`, and while any subscriber has the profile.
      tags: [Profiles]
      responses:
        "204": { description: Removed }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/backup:
    get:
      operationId: backUp
      summary: Take a consistent copy of the store, sealed under the master key
      description: It is sent as it is made. A connection that ends before the last chunk has no whole backup.
      tags: [Files]
      responses:
        "200":
          description: The file, for `quintet restore`
          content: { application/octet-stream: { schema: { type: string } } }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/import:
    post:
      operationId: importSubscribers
      summary: Add the subscribers in a file, all or none
      description: The body is the file itself, of at most 512 MiB. Its format is recognised by content.
      tags: [Files]
      parameters:
        - { $ref: "#/components/parameters/dryRun" }
        - name: update
          in: query
          schema: { type: boolean }
          description: Change subscribers that exist. Never lowers a counter under the same key
        - { $ref: "#/components/parameters/force" }
        - { name: pad_imsi, in: query, schema: { type: boolean }, description: Put back lost leading zeros }
        - { name: column, in: query, schema: { type: string }, description: "`FIELD=NAME` says which column holds a field, by its name or number. May be repeated" }
        - { name: ignore_column, in: query, schema: { type: string }, description: Leaves a column out. May be repeated }
        - { name: format, in: query, schema: { $ref: "#/components/schemas/FileFormat" } }
        - { name: sqn_format, in: query, schema: { enum: [decimal, hex] } }
        - { name: encoding, in: query, schema: { type: string }, description: A name that iconv knows }
        - { name: sheet, in: query, schema: { type: string }, description: Of a workbook }
        - { name: op, in: query, schema: { $ref: "#/components/schemas/HexIn" }, description: For rows with neither OP nor OPc }
        - { name: amf, in: query, schema: { $ref: "#/components/schemas/HexIn" }, description: For rows with none }
        - { name: profile, in: query, schema: { type: string }, description: For rows with none }
        - { name: transport_key, in: query, schema: { $ref: "#/components/schemas/HexIn" } }
        - name: encrypted
          in: query
          schema: { type: string }
          description: Which of `k`, `opc` and `op` are under the transport key, with commas between
      requestBody:
        required: true
        content:
          application/octet-stream:
            schema: { type: string }
            example: |
              IMSI,Ki,OPc
              001010000000042,465b5ce8b199b49faa5f0a2ee238a6bc,cd63cb71954a9f4e48a5994e37a02baf
      responses:
        "200":
          description: How the file was read, and what it changed or would change
          content: { application/json: { schema: { $ref: "#/components/schemas/ImportReport" } } }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }
    get:
      operationId: getImportProgress
      summary: How far the import or bulk edit in progress is
      tags: [Files]
      responses:
        "200":
          description: Its phase, and how much of that is done
          content:
            application/json:
              schema:
                type: object
                required: [phase, percent]
                properties:
                  phase: { enum: [idle, reading, storing] }
                  percent: { type: integer, minimum: 0, maximum: 100 }
        4XX: { $ref: "#/components/responses/Problem" }

  /v1/export:
    get:
      operationId: exportSubscribers
      summary: Write subscribers as a file, a part at a time
      description: The parts, joined in order, are the file. The server logs each part that has keys.
      tags: [Files]
      parameters:
        - { name: format, in: query, schema: { enum: [csv, json, srsran, hostapd, open5gs, pysim, ueransim, srsue, packetrusher], default: csv } }
        - { name: imsi_prefix, in: query, schema: { type: string }, description: Only the IMSIs that start so }
        - name: with_keys
          in: query
          schema: { type: boolean, default: false }
          description: Include K, OPc and passwords, in clear. The other programs' formats need it, except `open5gs`
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 10000, default: 1000 } }
        - { name: after, in: query, schema: { type: string }, description: The last part's `next` }
      responses:
        "200":
          description: A part
          content:
            application/json:
              schema:
                type: object
                required: [part, exported, left_out, next]
                properties:
                  part: { type: string }
                  files: { type: object, additionalProperties: { type: string }, description: "The same text by file name, for a simulated phone's format" }
                  exported: { type: integer }
                  left_out: { type: array, items: { type: string }, description: "Who the format cannot hold, and why" }
                  next: { type: [string, "null"], description: Null for the last part }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/clients:
    post:
      operationId: createClient
      summary: Create a client, and show its token once
      tags: [Clients]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              $ref: "#/components/schemas/Client"
              unevaluatedProperties: false
            example: { name: mme-1, role: vectors, imsi_prefixes: ["00101"], types: [eps] }
      responses:
        "201":
          description: The client and its token
          content:
            application/json:
              schema:
                $ref: "#/components/schemas/Client"
                required: [ind, token]
                properties: { token: { type: string } }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }
    get:
      operationId: listClients
      summary: List the clients
      tags: [Clients]
      responses:
        "200":
          description: All but the admin token
          content:
            application/json:
              schema:
                type: object
                required: [clients]
                properties:
                  clients: { type: array, items: { $ref: "#/components/schemas/ListedClient" } }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/clients/{name}:
    parameters: [{ name: name, in: path, required: true, schema: { type: string }, example: mme-1 }]
    delete:
      operationId: deleteClient
      summary: Remove a client, which revokes its token
      description: A peer needs no token, so it comes back with no limits of its own unless it is barred.
      tags: [Clients]
      responses:
        "204": { description: Removed }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/clients/{name}/bar:
    parameters: [{ name: name, in: path, required: true, schema: { type: string }, example: "diameter:mme.localdomain" }]
    post:
      operationId: barClient
      summary: Refuse a peer or a client until its record is removed
      description: A peer can be barred before it has ever connected.
      tags: [Clients]
      responses:
        "200":
          description: The client, now with the role `barred`
          content: { application/json: { schema: { $ref: "#/components/schemas/ListedClient" } } }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/peers:
    get:
      operationId: listPeers
      summary: List the open connections of Diameter, GSUP and 5G peers, oldest first
      tags: [Clients]
      responses:
        "200":
          description: Those whose peers have said who they are
          content:
            application/json:
              schema:
                type: object
                required: [peers]
                properties:
                  peers:
                    type: array
                    items:
                      type: object
                      required: [client, interface, address, since]
                      properties:
                        client: { type: string }
                        interface: { enum: [diameter, gsup, sbi] }
                        address: { type: string }
                        since: { type: string, format: date-time }
        4XX: { $ref: "#/components/responses/Problem" }

  /v1/home-keys:
    get:
      operationId: listHomeKeys
      summary: List the keys with which 5G cards conceal their identities
      tags: [Home-network keys]
      responses:
        "200":
          description: Their public halves, in the order of their ids
          content:
            application/json:
              schema:
                type: object
                required: [home_keys]
                properties: { home_keys: { type: array, items: { $ref: "#/components/schemas/HomeKey" } } }
        4XX: { $ref: "#/components/responses/Problem" }

  /v1/home-keys/{id}:
    parameters: [{ name: id, in: path, required: true, schema: { type: integer, minimum: 1, maximum: 255 }, example: 1 }]
    get:
      operationId: getHomeKey
      summary: Show a public key
      tags: [Home-network keys]
      responses:
        "200": { $ref: "#/components/responses/HomeKey" }
        4XX: { $ref: "#/components/responses/Problem" }
    put:
      operationId: putHomeKey
      summary: Make a key, or store one
      description: The same request twice changes nothing. Replacing a key that Quintet has made needs `force`, because no copy of it exists.
      tags: [Home-network keys]
      parameters: [{ name: force, in: query, schema: { type: boolean, default: false }, description: Replaces the key whatever it is }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              additionalProperties: false
              properties:
                profile: { enum: [A, B], description: "A is X25519, and B is P-256. A PEM file tells it itself" }
                private_key: { type: string, description: "In hex or PEM. Without it, a key is made" }
            example: { profile: A }
      responses:
        "200": { $ref: "#/components/responses/HomeKey" }
        "201": { $ref: "#/components/responses/HomeKey" }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }
    delete:
      operationId: deleteHomeKey
      summary: Remove a key
      tags: [Home-network keys]
      responses:
        "204": { description: Removed }
        4XX: { $ref: "#/components/responses/Problem" }
        "503": { $ref: "#/components/responses/Problem" }

  /v1/rules:
    get:
      operationId: listRules
      summary: List the emulator's rules, with their hits
      description: The routes of rules answer 403 unless the server has `--emulate` or `--store memory`.
      tags: [Emulator]
      responses:
        "200":
          description: The first that applies to a request wins
          content:
            application/json:
              schema:
                type: object
                required: [rules]
                properties: { rules: { type: array, items: { $ref: "#/components/schemas/Rule" } } }
        4XX: { $ref: "#/components/responses/Problem" }
    post:
      operationId: addRule
      summary: Add a rule that makes the server misbehave
      tags: [Emulator]
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/NewRule" }
            example: { match: { imsi_prefix: "00101", interface: s6a }, action: bad_mac, times: 1 }
      responses:
        "201": { description: The rule, content: { application/json: { schema: { $ref: "#/components/schemas/Rule" } } } }
        4XX: { $ref: "#/components/responses/Problem" }
    delete:
      operationId: deleteRules
      summary: Remove all rules
      tags: [Emulator]
      responses:
        "204": { description: There is none now }
        4XX: { $ref: "#/components/responses/Problem" }

  /v1/rules/{id}:
    parameters: [{ name: id, in: path, required: true, schema: { type: integer }, example: 1 }]
    delete:
      operationId: deleteRule
      summary: Remove one rule
      tags: [Emulator]
      responses:
        "204": { description: It is removed }
        4XX: { $ref: "#/components/responses/Problem" }

  /v1/reset:
    post:
      operationId: reset
      summary: Put a throwaway server back as it was when it became ready
      description: Only with `--store memory`. It resets the subscribers, profiles, counters and rules, and empties the timeline. Tokens and connections stay.
      tags: [Emulator]
      responses:
        "204": { description: It is done }
        4XX: { $ref: "#/components/responses/Problem" }

  /v1/status:
    get:
      operationId: getStatus
      summary: The server's health and counts
      tags: [Service]
      x-role: metrics
      responses:
        "200":
          description: Vectors, resyncs and failures are counted from the start
          content:
            application/json:
              schema:
                type: object
                properties:
                  version: { type: string }
                  ready: { type: boolean }
                  throwaway: { type: boolean, description: Whether the store is in memory }
                  subscribers: { type: integer }
                  vectors: { type: integer }
                  resyncs: { type: integer }
                  failures: { type: integer }
                  rules: { type: integer }
                  connections: { type: integer }
                  peers: { type: array, items: { type: string }, description: The client of each peer's connection }
        4XX: { $ref: "#/components/responses/Problem" }

  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      tags: [Service]
      x-role: metrics
      responses:
        "200": { description: The text format, content: { text/plain: { schema: { type: string } } } }
        4XX: { $ref: "#/components/responses/Problem" }

  /healthz:
    get:
      operationId: getHealth
      summary: Whether the process answers
      tags: [Service]
      security: []
      responses:
        "200": { $ref: "#/components/responses/Ok" }

  /readyz:
    get:
      operationId: getReadiness
      summary: Whether vectors can be served
      tags: [Service]
      security: []
      responses:
        "200": { $ref: "#/components/responses/Ok" }
        "503": { $ref: "#/components/responses/Problem" }

  /openapi.yaml:
    get:
      operationId: getOpenapi
      summary: This file
      tags: [Service]
      security: []
      responses:
        "200": { description: OpenAPI 3.1, content: { application/yaml: { schema: { type: string } } } }

  /:
    get:
      operationId: getConsole
      summary: The console
      tags: [Service]
      security: []
      responses:
        "200": { description: Its page, content: { text/html: { schema: { type: string } } } }

  /console/{file}:
    parameters: [{ name: file, in: path, required: true, schema: { type: string }, example: app.js }]
    get:
      operationId: getConsoleFile
      summary: One of the console's files
      tags: [Service]
      security: []
      responses:
        "200": { description: A script or another file, content: { text/javascript: { schema: { type: string } } } }
        4XX: { $ref: "#/components/responses/Problem" }

components:
  securitySchemes:
    bearer: { type: http, scheme: bearer }
    apiKey: { type: apiKey, in: header, name: X-API-Key }

  parameters:
    imsi:
      name: imsi
      in: path
      required: true
      schema: { $ref: "#/components/schemas/Imsi" }
      example: "001010000000001"
    force:
      name: force
      in: query
      schema: { type: boolean, default: false }
      description: Takes the given `sqn` even if this IMSI and K have had a higher one. SQNs then repeat
    dryRun: { name: dry_run, in: query, schema: { type: boolean }, description: "Report, and change nothing" }
    bulkPrefix:
      name: imsi_prefix
      in: query
      schema: { type: string, pattern: "^[0-9]{1,15}$" }
      description: The subscribers whose IMSIs start so. It or `imsis` is required
      example: "00101"
    bulkImsis: { name: imsis, in: query, schema: { type: string }, description: "IMSIs, with commas between. One that does not exist is passed over" }
    ifMatch:
      name: If-Match
      in: header
      schema: { type: string }
      description: The subscriber's `ETag`. If its settings have changed since, the answer is 412

  headers:
    ETag:
      description: Covers the subscriber's settings and keys, but not its counter or registrations
      schema: { type: string }

  responses:
    Ok:
      description: It is so
      content:
        application/json:
          schema: { type: object, required: [status], properties: { status: { const: ok } } }
    Subscriber:
      description: The subscriber
      headers: { ETag: { $ref: "#/components/headers/ETag" } }
      content: { application/json: { schema: { $ref: "#/components/schemas/Subscriber" } } }
    Saved:
      description: The subscriber as it now is
      headers: { ETag: { $ref: "#/components/headers/ETag" } }
      content:
        application/json:
          schema:
            $ref: "#/components/schemas/Subscriber"
            properties: { warnings: { $ref: "#/components/schemas/Warnings" } }
    Profile:
      description: The profile
      content: { application/json: { schema: { $ref: "#/components/schemas/Profile" } } }
    HomeKey:
      description: The public half of the key
      content: { application/json: { schema: { $ref: "#/components/schemas/HomeKey" } } }
    Problem:
      description: An error (RFC 9457)
      headers:
        Retry-After: { description: "Seconds to wait, on 429 and 503", schema: { type: integer } }
      content: { application/problem+json: { schema: { $ref: "#/components/schemas/Problem" } } }

  schemas:
    Imsi: { type: string, pattern: "^[0-9]{6,15}$" }
    HexIn: { type: string, pattern: "^[0-9a-fA-F ]+$" }
    Hex: { type: string, pattern: "^([0-9a-f]{2})+$" }
    VectorType: { enum: [umts, gsm, eps, eap-aka-prime, 5g] }

    SyncFailure:
      type: object
      required: [rand, auts]
      additionalProperties: false
      properties:
        rand: { $ref: "#/components/schemas/HexIn", description: That of the refused vector; 16 bytes }
        auts: { $ref: "#/components/schemas/HexIn", description: The card's answer; 14 bytes }

    VectorRequest:
      type: object
      additionalProperties: false
      properties:
        imsi: { $ref: "#/components/schemas/Imsi" }
        type: { $ref: "#/components/schemas/VectorType", default: umts }
        count: { type: integer, minimum: 1, maximum: 256, default: 1 }
        resync: { $ref: "#/components/schemas/SyncFailure", description: Resynchronises first }
        plmn:
          description: The serving network, for `eps` and `5g`
          type: object
          required: [mcc, mnc]
          additionalProperties: false
          properties:
            mcc: { type: string, pattern: "^[0-9]{3}$" }
            mnc: { type: string, pattern: "^[0-9]{2,3}$" }
        network_name:
          description: For `eap-aka-prime`, and for `5g` in place of `plmn`
          type: string
          minLength: 1
          maxLength: 255

    Vectors:
      type: object
      required: [imsi, type, vectors]
      properties:
        imsi: { $ref: "#/components/schemas/Imsi" }
        type: { $ref: "#/components/schemas/VectorType" }
        vectors:
          type: array
          description: They are all of the kind that `type` names
          items:
            oneOf:
              - $ref: "#/components/schemas/UmtsVector"
              - $ref: "#/components/schemas/GsmVector"
              - $ref: "#/components/schemas/EpsVector"
              - $ref: "#/components/schemas/EapAkaPrimeVector"
              - $ref: "#/components/schemas/FiveGVector"

    UmtsVector:
      type: object
      description: A quintet, for the type `umts`
      required: [rand, autn, xres, ck, ik]
      properties:
        rand: { $ref: "#/components/schemas/Hex", description: The random challenge }
        autn: { $ref: "#/components/schemas/Hex", description: The network's proof }
        xres: { $ref: "#/components/schemas/Hex", description: The expected response }
        ck: { $ref: "#/components/schemas/Hex", description: The cipher key }
        ik: { $ref: "#/components/schemas/Hex", description: The integrity key }

    GsmVector:
      type: object
      description: A triplet, for the type `gsm`
      required: [rand, sres, kc]
      properties:
        rand: { $ref: "#/components/schemas/Hex", description: The random challenge }
        sres: { $ref: "#/components/schemas/Hex", description: The expected response }
        kc: { $ref: "#/components/schemas/Hex", description: The cipher key }

    EpsVector:
      type: object
      description: For the type `eps`
      required: [rand, autn, xres, kasme]
      properties:
        rand: { $ref: "#/components/schemas/Hex", description: The random challenge }
        autn: { $ref: "#/components/schemas/Hex", description: The network's proof }
        xres: { $ref: "#/components/schemas/Hex", description: The expected response }
        kasme: { $ref: "#/components/schemas/Hex", description: The key for the MME }

    EapAkaPrimeVector:
      type: object
      description: For the type `eap-aka-prime`
      required: [rand, autn, xres, ck_prime, ik_prime]
      properties:
        rand: { $ref: "#/components/schemas/Hex", description: The random challenge }
        autn: { $ref: "#/components/schemas/Hex", description: The network's proof }
        xres: { $ref: "#/components/schemas/Hex", description: The expected response }
        ck_prime: { $ref: "#/components/schemas/Hex", description: CK' }
        ik_prime: { $ref: "#/components/schemas/Hex", description: IK' }

    FiveGVector:
      type: object
      description: For the type `5g`
      required: [rand, autn, xres_star, kausf]
      properties:
        rand: { $ref: "#/components/schemas/Hex", description: The random challenge }
        autn: { $ref: "#/components/schemas/Hex", description: The network's proof }
        xres_star: { $ref: "#/components/schemas/Hex", description: XRES* }
        kausf: { $ref: "#/components/schemas/Hex", description: The key for the AUSF }

    DigestRequest:
      type: object
      required: [realm, method]
      additionalProperties: false
      properties:
        realm: { type: string, minLength: 1, maxLength: 255 }
        method: { type: string }
        authorization: { type: string, description: Authorization or Proxy-Authorization as received }
        username: { type: string, description: "Who to challenge if the header names nobody: an IMPI or an IMSI" }
        algorithm: { type: string, description: "For a new challenge. MD5 and SHA-256 are for a subscriber's password. Unless set it is AKAv1-MD5, or MD5 for a subscriber with no card" }
        qop: { type: array, items: { enum: [auth, auth-int] }, default: [auth] }
        body: { type: string, description: For auth-int }
        body_base64: { type: string }
        response_body: { type: string, description: For rspauth under auth-int }
        uri: { type: string, description: The credentials' uri must equal it }
        public_identity: { type: string, description: The subscriber must own it }
        source: { type: string, description: "The end user's address, for rate limiting" }
        max_uses: { type: integer, minimum: 1, maximum: 1000000, default: 1 }
        next_nonce: { type: boolean, default: false }
        server_data: { $ref: "#/components/schemas/HexIn", description: Appended to the nonce }

    Verdict:
      type: object
      required: [result]
      properties:
        result: { enum: [challenge, ok, denied] }
        reason:
          enum: [initial, resync, stale, identity_needed, wrong_response, unknown_subscriber,
                 subscriber_disabled, invalid_auts, wrong_identity, malformed]
        www_authenticate: { type: string, description: For a challenge }
        imsi: { $ref: "#/components/schemas/Imsi", description: For ok }
        username: { type: string, description: For ok }
        authentication_info: { type: string, description: For ok }
        detail: { type: string, description: For a denial }
        keys:
          description: For ok, and with the role `vectors` for a challenge
          type: object
          propertyNames: { enum: [ck, ik, ck_prime, ik_prime, kc] }
          additionalProperties: { $ref: "#/components/schemas/Hex" }

    SubscriberFields:
      type: object
      additionalProperties: false
      properties:
        imsi: { $ref: "#/components/schemas/Imsi" }
        k: { $ref: "#/components/schemas/HexIn", description: "16 bytes, or for TUAK also 32. Milenage and TUAK need `opc` or `op`. A new subscriber needs it or `password`" }
        opc: { $ref: "#/components/schemas/HexIn", description: "16 bytes, or TUAK's TOPc of 32" }
        op: { $ref: "#/components/schemas/HexIn", description: Turned into OPc and dropped }
        algorithm: { enum: [milenage, tuak, xor, xor-2g, none, null], default: milenage, description: "Changing it needs the keys too. `none` drops the card, and leaves only the password" }
        milenage:
          description: The operator's own constants. Changing them needs the keys too
          type: [object, "null"]
          additionalProperties: false
          properties:
            r: { type: array, minItems: 5, maxItems: 5, items: { type: integer, minimum: 0, maximum: 127 } }
            c: { type: array, minItems: 5, maxItems: 5, items: { $ref: "#/components/schemas/HexIn" } }
        amf: { type: [string, "null"], default: "8000" }
        sqn: { type: [integer, string], description: "The last SQN used; a string starts with 0x" }
        ind_bits: { type: [integer, "null"], minimum: 0, maximum: 28, default: 5 }
        delta: { type: [integer, "null"], minimum: 1, default: 268435456 }
        res_bytes: { type: [integer, "null"], minimum: 4, maximum: 32, default: 8, description: "Milenage 4 to 8; XOR 4 to 16; TUAK 4, 8, 16 or 32" }
        keccak_iterations: { type: [integer, "null"], minimum: 1, maximum: 255, default: 1, description: For TUAK }
        auth_5g: { enum: [5g-aka, eap-aka-prime, null], default: 5g-aka, description: How a 5G core authenticates it }
        enabled: { type: [boolean, "null"], default: true }
        name: { type: [string, "null"], maxLength: 255 }
        msisdn: { type: [string, "null"] }
        iccid: { type: [string, "null"] }
        impi: { type: [string, "null"], maxLength: 255 }
        impu: { type: [array, "null"], maxItems: 32, items: { type: string, maxLength: 255 } }
        other_msisdns: { type: [array, "null"], maxItems: 7, items: { type: string }, description: Further phone numbers }
        password: { type: [string, "null"], maxLength: 128, description: For plain Digest. It is never shown }
        network_access_mode: { enum: [packet_and_circuit, only_packet, only_circuit, null], default: packet_and_circuit }
        access_restrictions: { type: [array, "null"], items: { $ref: "#/components/schemas/Access" }, description: What it may not use }
        profile: { type: [string, "null"], default: default, description: "The named profile, which gives the next three unless they are set. A null returns one to it" }
        ambr: { $ref: "#/components/schemas/Ambr" }
        apns: { type: [array, "null"], maxItems: 32, items: { $ref: "#/components/schemas/Apn" }, description: "The first is the default. At most 10 names, in at most 8 slices" }
        ifc: { type: [array, "null"], maxItems: 16, items: { $ref: "#/components/schemas/Ifc" } }
        registrations: { description: "Passed over, so that a subscriber can be sent back as it was shown" }
        imei: { description: The same }
        warnings: { description: The same }
        overrides: { description: The same }
        has_password: { description: The same }

    Access: { enum: [utran, geran, gan, hspa_evolution, eutran, handover_to_non_3gpp, nb_iot, enhanced_coverage, nr_in_eps, unlicensed_in_eps, nr, lte_m] }

    Profile:
      type: object
      additionalProperties: false
      properties:
        name: { type: string, description: "If it is sent, it must be that of the path" }
        ambr: { $ref: "#/components/schemas/Ambr" }
        apns: { type: [array, "null"], maxItems: 32, items: { $ref: "#/components/schemas/Apn" }, description: "internet and ims unless set. None may have a static address" }
        ifc: { type: [array, "null"], maxItems: 16, items: { $ref: "#/components/schemas/Ifc" } }

    Ambr:
      description: In bits a second; 1 Gbit/s each way unless set
      type: [object, "null"]
      required: [uplink, downlink]
      additionalProperties: false
      properties:
        uplink: { type: integer, minimum: 1 }
        downlink: { type: integer, minimum: 1 }

    Apn:
      type: object
      required: [name]
      additionalProperties: false
      properties:
        name: { type: string, description: "Or * for any" }
        type: { enum: [ipv4, ipv6, ipv4v6], default: ipv4v6 }
        qci: { type: integer, minimum: 1, maximum: 254, default: 9 }
        priority: { type: integer, minimum: 1, maximum: 15, default: 8, description: "ARP, with the next two" }
        may_preempt: { type: boolean, default: false }
        preemptable: { type: boolean, default: true }
        ambr: { $ref: "#/components/schemas/Ambr" }
        ipv4: { type: [string, "null"], description: A static address }
        ipv6: { type: [string, "null"] }
        sst: { type: integer, minimum: 0, maximum: 255, default: 1, description: "Its 5G slice, with `sd`" }
        sd: { type: [string, "null"], description: 6 hex digits }
        framed_routes: { type: array, items: { type: string }, description: "Networks behind the phone, such as 10.1.0.0/24; at most 8 of each family" }
        pcc_rules: { type: array, items: { $ref: "#/components/schemas/PccRule" }, description: Shown only if there are any }

    PccRule:
      description: A dedicated bearer. One with flows is set up with the session. One without is for a PCRF, which gets it by export
      type: object
      required: [qci]
      additionalProperties: false
      properties:
        qci: { type: integer, minimum: 1, maximum: 254 }
        priority: { type: integer, minimum: 1, maximum: 15 }
        may_preempt: { type: boolean }
        preemptable: { type: boolean }
        mbr: { $ref: "#/components/schemas/Ambr", description: The maximum rate; none unless set }
        gbr: { $ref: "#/components/schemas/Ambr", description: The guaranteed rate; none unless set }
        flows:
          type: array
          items:
            type: object
            required: [description]
            additionalProperties: false
            properties:
              direction: { enum: [downlink, uplink, bidirectional] }
              description: { type: string, description: "An IPFilterRule, such as `permit out udp from 10.0.0.1 5060 to any`" }

    Ifc:
      description: An initial filter criterion
      type: object
      required: [server]
      additionalProperties: false
      properties:
        priority: { type: integer, minimum: 0, description: Its place in the list unless set }
        server: { type: string, description: A SIP URI }
        default_handling: { enum: [continue, terminate], default: continue }
        when:
          description: It applies if all the conditions of any one list hold, or if there is no list
          type: array
          items:
            type: array
            items:
              description: One of the first five, and any of the last two
              type: object
              additionalProperties: false
              properties:
                method: { type: string }
                request_uri: { type: string }
                session_case: { enum: [originating, terminating_registered, terminating_unregistered, originating_unregistered] }
                header: { type: string }
                sdp_line: { type: string }
                content: { type: string, description: Of that header or line }
                negated: { type: boolean, default: false }

    Subscriber:
      type: object
      required: [imsi, name, enabled, algorithm, amf, sqn, ind_bits, delta, res_bytes, keccak_iterations, auth_5g, msisdn, iccid, impi, impu, ambr, apns, ifc, registrations, imei,
                 other_msisdns, has_password, network_access_mode, access_restrictions, profile, overrides]
      properties:
        imsi: { $ref: "#/components/schemas/Imsi" }
        name: { type: [string, "null"] }
        enabled: { type: boolean }
        algorithm: { type: string }
        amf: { $ref: "#/components/schemas/Hex" }
        sqn: { type: integer, description: The last SQN used }
        ind_bits: { type: integer }
        delta: { type: integer }
        res_bytes: { type: integer }
        keccak_iterations: { type: integer }
        auth_5g: { enum: [5g-aka, eap-aka-prime] }
        msisdn: { type: [string, "null"] }
        iccid: { type: [string, "null"] }
        impi: { type: string, description: Follows from the IMSI unless set }
        impu: { type: array, items: { type: string }, description: Follow from the IMSI and MSISDN unless set }
        other_msisdns: { type: array, items: { type: string } }
        has_password: { type: boolean }
        network_access_mode: { enum: [packet_and_circuit, only_packet, only_circuit] }
        access_restrictions: { type: array, items: { $ref: "#/components/schemas/Access" } }
        profile: { type: string }
        overrides: { type: array, items: { enum: [ambr, apns, ifc] }, description: "Those of the next three that are its own, and not its profile's" }
        ambr: { $ref: "#/components/schemas/Ambr" }
        apns: { type: array, items: { $ref: "#/components/schemas/Apn" } }
        ifc: { type: array, items: { $ref: "#/components/schemas/Ifc" } }
        registrations:
          type: object
          propertyNames: { enum: [scscf, pending_scscf, mme, sgsn, vlr, amf, aaa] }
          additionalProperties:
            type: object
            required: [name, peer, registered, since]
            properties:
              name: { type: string, description: "An S-CSCF's URI, a Diameter identity, an IPA name or an AMF's instance id" }
              guami: { type: string, description: "Of an AMF, as MCC-MNC-id" }
              peer: { type: string, description: The client whose connection leads to it }
              registered: { type: boolean, description: False where an S-CSCF only has the user's profile or vectors }
              since: { type: string, format: date-time }
        imei: { type: [string, "null"], description: Of the last phone that a node reported }

    Event:
      type: object
      required: [time, client, kind, summary]
      additionalProperties: false
      properties:
        time: { type: string, format: date-time }
        client: { type: [string, "null"], description: Null if it was removed long ago }
        kind: { enum: [vectors, resync, refusal, digest, authentication, created, edited, imported, removed, registered, deregistered, rule] }
        imsi: { type: [string, "null"], description: Only in the timeline of all subscribers. Null for a SUCI that could not be opened }
        summary: { type: string, description: In words }
        type: { $ref: "#/components/schemas/VectorType", description: Of vectors }
        count: { type: integer, description: "Of vectors, or of the same refusal in a row" }
        sqn: { type: [integer, "null"], description: Of the last vector }
        rand: { type: string, description: "Of the first vector, unless it was asked for in bulk" }
        autn: { type: string, description: The same }
        rule: { type: integer, description: The rule that acts on the request }
        action: { type: string, description: "That rule's; or raised, unchanged or lowered for a resync" }
        sqn_ms: { type: integer, description: The card's counter }
        sqn_he: { type: integer, description: "Ours, before the resync" }
        code: { type: string, description: "Of a refusal, as in a problem" }
        algorithm: { type: string, description: "Of a Digest verdict, with the next two" }
        result: { type: string }
        reason: { type: string }
        changes: { type: array, items: { enum: [keys, card, sqn, enabled, disabled, identities, service] } }
        node: { enum: [scscf, mme, sgsn, vlr, amf, aaa] }
        success: { type: boolean, description: "Of an authentication, as a 5G core's AUSF has reported it" }
        key_id: { type: integer, description: Of a refused SUCI }

    NewRule:
      type: object
      required: [action]
      properties:
        match:
          type: object
          description: What is left out matches every request
          properties:
            imsi_prefix: { type: string }
            client: { type: string }
            interface: { enum: [rest, digest, s6a, cx, swx, gx, gsup, eap, nudm] }
            procedure: { type: string, description: "Such as ULR, SendAuthInfo or bulk" }
        action: { enum: [bad_mac, stale_sqn, bad_xres, fixed_rand, error, delay, drop, close] }
        skip: { type: integer, description: Pass over this many requests first }
        times: { type: integer, minimum: 1, description: Act on at most this many }
        probability: { type: number, minimum: 0, maximum: 1, default: 1 }
        code: { type: string, description: "For `error`: a problem's code, which each interface gives in its own form" }
        result_code: { type: integer, description: "For `error`, with `match.interface`: an HTTP status, a Diameter result or a GSUP cause" }
        experimental: { type: boolean, description: "Whether Diameter sends that as an Experimental-Result. By default it does so for 5001, 41xx and 54xx" }
        ms: { type: integer, minimum: 1, maximum: 300000, description: For `delay` }
        rand: { type: string, description: "For `fixed_rand`, which needs `--store memory`" }
    Rule:
      $ref: "#/components/schemas/NewRule"
      required: [id, hits]
      properties:
        id: { type: integer }
        hits: { type: integer, description: How many requests it has acted on }

    FileFormat: { enum: [csv, xlsx, pysim, srsran, hostapd, json, open5gs, pyhss, free5gc, osmo-hlr, vendor, sql, yaml, ini, oai, fhoss, magma, amarisoft, aether, ueransim, packetrusher, srsue, yate, sipp] }

    ImportReport:
      type: object
      required: [format, dry_run, created, updated, rekeyed, unchanged, repeated, skipped, columns, sqn, notes]
      properties:
        format: { $ref: "#/components/schemas/FileFormat" }
        dry_run: { type: boolean }
        created: { type: integer }
        updated: { type: integer }
        rekeyed: { type: integer, description: Those of the updated whose K or OPc changes. A note names the first 20 }
        unchanged: { type: integer }
        repeated: { type: integer, description: "Rows whose IMSI came before, with the same keys" }
        skipped: { type: integer, description: Subscribers of an hlr.db that have no usable keys }
        columns:
          type: object
          required: [used, ignored]
          properties:
            used: { type: object, additionalProperties: { type: string }, description: The file's name for each field }
            ignored: { type: array, items: { type: string } }
        sqn: { enum: [decimal, hex, none], description: How SQN was read }
        notes: { type: array, items: { type: string } }

    HomeKey:
      type: object
      required: [id, profile, public_key]
      properties:
        id: { type: integer }
        profile: { enum: [A, B] }
        public_key: { $ref: "#/components/schemas/Hex", description: "Compressed, for profile B" }

    Client:
      type: object
      required: [name, role]
      properties:
        name: { type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9._:@-]{0,127}$" }
        role: { enum: [admin, vectors, digest, metrics, viewer, barred] }
        ind: { type: [integer, "null"], minimum: 0, description: The least used unless set. A viewer has none }
        rate: { type: [integer, "null"], minimum: 0, description: In place of --client-rate }
        imsi_prefixes: { type: [array, "null"], minItems: 1, maxItems: 256, items: { type: string } }
        types: { type: [array, "null"], minItems: 1, items: { $ref: "#/components/schemas/VectorType" } }

    ListedClient:
      $ref: "#/components/schemas/Client"
      properties:
        last_used: { type: string, format: date-time, description: "Only of a peer that made its own client, which expires. It is up to an hour behind" }

    Warnings:
      description: Present if the change has left two subscribers with one MSISDN or static address
      type: array
      items: { type: string }
    More: { const: true, type: boolean, description: Present if a higher `limit` would give more }
    CompleteSince: { type: string, format: date-time, description: Present if events from before this time may have been dropped }

    Problem:
      type: object
      required: [status, code, title, detail]
      properties:
        status: { type: integer }
        code:
          enum: [invalid_request, unauthenticated, forbidden, subscriber_disabled, unknown_subscriber,
                 not_found, method_not_allowed, conflict, sqn_exhausted, too_large, invalid_auts,
                 unsupported_vector_type, rate_limited, unavailable, precondition_failed]
        title: { type: string }
        detail: { type: string, description: "What is wrong, and what to do" }
        field: { type: string, description: "The path of the field or parameter at fault, such as apns[1].qci, if it is about one" }
        retry_after: { type: integer, description: "Seconds to wait, on 429 and 503" }
        faults:
          description: The first 100 faulty rows of an imported file
          type: array
          items:
            type: object
            required: [line, item, column, detail]
            properties:
              line: { type: [integer, "null"] }
              item: { type: [integer, "null"], description: "The place in a JSON array, or the id in a database" }
              column: { type: [string, "null"] }
              detail: { type: string }
