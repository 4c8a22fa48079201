<?xml version="1.0" encoding="UTF-8"?>
<!-- cdp connects to the peer's FQDN, so that must resolve to Quintet's address. -->
<DiameterPeer FQDN="scscf.localdomain" Realm="localdomain" Vendor_Id="10415" Product_Name="Kamailio"
              AcceptUnknownPeers="0" DropUnknownOnDisconnect="1" Tc="30" Workers="2" QueueLength="32"
              TransactionTimeout="5" SessionsHashSize="128">
  <Peer FQDN="localhost" Realm="localdomain" port="3868"/>
  <Auth id="16777216" vendor="10415"/>
  <SupportedVendor vendor="10415"/>
  <DefaultRoute FQDN="localhost" metric="10"/>
</DiameterPeer>
