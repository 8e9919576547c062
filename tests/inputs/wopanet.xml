<?xml version="1.0" encoding="UTF-8"?>
<elements>
  <network name="buckets" technology="FIFO+IS+PK" minimum-packet-size="64B"/>
  <station name="camera"/>
  <station name="sensor" service-rate="2Mbps"/>
  <station name="hub" service-latency="20us" service-rate="8Mbps"/>
  <switch name="logger"/>
  <link from="camera" to="hub" fromPort="o0" toPort="i0"/>
  <link from="sensor" to="hub" fromPort="o0" toPort="i1" transmission-capacity="5Mbps"/>
  <link from="hub" to="sensor" fromPort="o1" toPort="i0" transmission-capacity="10Mbps" service-latency="1ms"/>
  <link from="hub" to="logger" fromPort="o0" toPort="i0" transmission-capacity="10Mbps"/>
  <flow name="video" arrival-curve="leaky-bucket" lb-burst="3kB" lb-rate="1Mbps" maximum-packet-size="8kb" source="camera">
    <target name="p0"><path node="hub"/><path node="logger"/></target>
    <target name="p1"><path node="hub"/><path node="sensor"/></target>
  </flow>
  <flow name="ticks" arrival-curve="leaky-bucket" lb-burst="100" lb-rate="8000" source="sensor">
    <target><path node="hub"/><path node="logger"/></target>
  </flow>
</elements>
