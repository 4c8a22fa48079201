# Open5GS's PCF without MongoDB, for calls over 5G. Use it in place of /etc/open5gs/pcf.yaml. It sets
# up each call's bearer, and Quintet answers the AMF's requests for policy.
#
# These values override what Quintet has sent to the SMF. They are close to its default profile.
logger:
  file:
    path: /var/log/open5gs/pcf.log

global:
  max:
    ue: 1024

pcf:
  sbi:
    server:
      - { address: 127.0.0.13, port: 7777 }
    client:
      scp:
        - uri: http://127.0.0.200:7777
  # The third service, npcf-am-policy-control, would look the subscriber up in MongoDB.
  service_name: [npcf-smpolicycontrol, npcf-policyauthorization]
  policy:
    - supi_range: [001010000000000-001019999999999] # Put your own IMSIs here.
      slice:
        - sst: 1
          default_indicator: true
          session:
            - name: internet
              type: 3 # IPv4 and IPv6
              ambr: &gigabit
                uplink: { value: 1, unit: 3 }
                downlink: { value: 1, unit: 3 }
              qos:
                index: 9
                # In this file 1 means no, and 2 means yes.
                arp: { priority_level: 8, pre_emption_capability: 1, pre_emption_vulnerability: 2 }

            - name: ims
              type: 3
              ambr: *gigabit
              # With any other priority, the PCF refuses the P-CSCF's request for signalling.
              qos:
                index: 5
                arp: { priority_level: 1, pre_emption_capability: 1, pre_emption_vulnerability: 2 }
              # The PCF refuses a call unless there is a rule for its bearer: QCI 1 for voice, and 2 for video.
              pcc_rule:
                - qos:
                    index: 1
                    arp: &call { priority_level: 2, pre_emption_capability: 2, pre_emption_vulnerability: 1 }
                    gbr: &voice
                      uplink: { value: 128, unit: 1 } # kbit/s
                      downlink: { value: 128, unit: 1 }
                    mbr: *voice
                - qos:
                    index: 2
                    arp: *call
                    gbr: &video
                      uplink: { value: 1000, unit: 1 }
                      downlink: { value: 1000, unit: 1 }
                    mbr: *video
