<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
  <networkStructure>
    <nodes coordinatesType="geographical">
      <node id="Évora"><coordinates><x>-7.91</x><y>38.57</y></coordinates></node>
      <node id="Faro"><coordinates><x>-7.93</x><y>37.02</y></coordinates></node>
      <node id="Lisboa"><coordinates><x>-9.14</x><y>38.72</y></coordinates></node>
      <node id="Setúbal"><coordinates><x>-8.89</x><y>38.52</y></coordinates></node>
    </nodes>
    <links>
      <link id="Évora-Faro"><source>Évora</source><target>Faro</target></link>
      <link id="Faro-Lisboa"><source>Faro</source><target>Lisboa</target></link>
      <link id="Lisboa-Setúbal"><source>Lisboa</source><target>Setúbal</target></link>
      <link id="Setúbal-Évora"><source>Setúbal</source><target>Évora</target></link>
    </links>
  </networkStructure>
  <demands>
    <demand id="D0">
      <source>Évora</source><target>Lisboa</target><demandValue>25.5</demandValue>
    </demand>
    <demand id="D1">
      <source>Faro</source><target>Setúbal</target><demandValue>10</demandValue>
    </demand>
    <demand id="D2">
      <source>Lisboa</source><target>Faro</target><demandValue>112.25</demandValue>
    </demand>
  </demands>
</network>
