<?xml version="1.0" encoding="UTF-8"?>
<!-- Registers the first demo subscriber with AKAv1-MD5. sipp takes OP, not OPc, and needs the keys
     spelt with \x. Up to version 3.6 it cuts RES at a zero byte, so 3% of its logins are refused. -->
<scenario name="REGISTER with Digest AKA">
  <send retrans="500"><![CDATA[
    REGISTER sip:ims.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:001010000000001@ims.example.org>;tag=[call_number]
    To: <sip:001010000000001@ims.example.org>
    Call-ID: [call_id]
    CSeq: 1 REGISTER
    Contact: <sip:001010000000001@[local_ip]:[local_port]>
    Expires: 600
    Content-Length: 0

  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="401" auth="true"/>
  <!-- Kamailio's S-CSCF sends its challenge before it has stored it. -->
  <pause milliseconds="100"/>

  <send retrans="500"><![CDATA[
    REGISTER sip:ims.example.org SIP/2.0
    Via: SIP/2.0/[transport] [local_ip]:[local_port];branch=[branch]
    Max-Forwards: 70
    From: <sip:001010000000001@ims.example.org>;tag=[call_number]
    To: <sip:001010000000001@ims.example.org>
    Call-ID: [call_id]
    CSeq: 2 REGISTER
    Contact: <sip:001010000000001@[local_ip]:[local_port]>
    [authentication username=001010000000001@ims.example.org aka_K=\x46\x5b\x5c\xe8\xb1\x99\xb4\x9f\xaa\x5f\x0a\x2e\xe2\x38\xa6\xbc aka_OP=\xcd\xc2\x02\xd5\x12\x3e\x20\xf6\x2b\x6d\x67\x6a\xc7\x2c\xb3\x18 aka_AMF=\x80\x00]
    Expires: 600
    Content-Length: 0

  ]]></send>
  <recv response="100" optional="true"/>
  <recv response="200"/>
</scenario>
