# Open5GS's PCRF without MongoDB, for SIMs that are only in Quintet. Use it in place of
# /etc/open5gs/pcrf.yaml. It has no db_uri, so the PCRF takes every policy from this file.
#
# These values override what Quintet has sent to the MME. They are close to its default profile.
logger:
  file:
    path: /var/log/open5gs/pcrf.log

global:
  max:
    ue: 1024

pcrf:
  freeDiameter: /etc/freeDiameter/pcrf.conf
  policy:
    - supi_range: [001010000000000-001019999999999] # Put your own IMSIs here.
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
          # With any other priority, the PCRF refuses the P-CSCF's request for signalling.
          qos:
            index: 5
            arp: { priority_level: 1, pre_emption_capability: 1, pre_emption_vulnerability: 2 }
          # The PCRF refuses a call unless there is a rule for its bearer: QCI 1 for voice, and 2 for video.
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
