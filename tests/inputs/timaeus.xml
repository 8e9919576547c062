<?xml version="1.0" encoding="UTF-8"?>
<elements>
  <network name="cockpit" overhead="67" technology="AFDX" transmission-capacity="100Mbps" x-type="FULL" shortest-path-policy="DIJKSTRA"/>
  <station name="Air data" service-policy="FIRST_IN_FIRST_OUT" x="10" y="10"/>
  <station name="Radar météo" transmission-capacity="10000000"/>
  <station name="FCC"/>
  <station name="Display"/>
  <switch name="Left" service-policy="STATIC_PRIORITY" switching-technique="STORE_AND_FORWARD" tech-latency="16"/>
  <switch name="Right" switching-technique="CUT_THROUGH" tech-latency="2.5"/>
  <link name="l1" from="Air data" fromPort="0" to="Left" toPort="0"/>
  <link name="l2" from="Radar météo" fromPort="0" to="Left" toPort="1"/>
  <link name="l3" from="Left" fromPort="2" to="Right" toPort="0" transmission-capacity="1Gbps"/>
  <link name="l4" from="FCC" fromPort="0" to="Right" toPort="1"/>
  <link name="l5" from="Right" fromPort="2" to="Display" toPort="0"/>
  <flow name="speed" source="Air data" period="2" jitter="0.25" deadline="1.5" max-payload="200" min-payload="100" priority="High">
    <target name="FCC" mode="M">
      <path node="Left"/>
      <path node="Right"/>
      <path node="FCC"/>
    </target>
    <target name="Display"/>
  </flow>
  <flow name="weather" source="Radar météo" period="8" max-payload="1200" priority="Low">
    <target name="Display"/>
  </flow>
</elements>
