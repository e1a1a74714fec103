<data><networks xmlns="urn:ietf:params:xml:ns:yang:ietf-network"><network>
  <network-id>coast</network-id>
  <node><node-id>Évora</node-id><te><geolocation><latitude>38.57</latitude><longitude>-7.91</longitude></geolocation></te></node>
  <node><node-id>Faro</node-id><te><geolocation><latitude>37.02</latitude><longitude>-7.93</longitude></geolocation></te></node>
  <node><node-id>Lisboa</node-id><te><geolocation><latitude>38.72</latitude><longitude>-9.14</longitude></geolocation></te></node>
  <node><node-id>Setúbal</node-id><te><geolocation><latitude>38.52</latitude><longitude>-8.89</longitude></geolocation></te></node>
  <link><link-id>Évora-Faro</link-id><source><source-node>Évora</source-node></source><destination><dest-node>Faro</dest-node></destination><length-km>225.5</length-km></link>
  <link><link-id>Faro-Évora</link-id><source><source-node>Faro</source-node></source><destination><dest-node>Évora</dest-node></destination><length-km>225.5</length-km></link>
  <link><link-id>Faro-Lisboa</link-id><source><source-node>Faro</source-node></source><destination><dest-node>Lisboa</dest-node></destination><length-km>278</length-km></link>
  <link><link-id>Lisboa-Faro</link-id><source><source-node>Lisboa</source-node></source><destination><dest-node>Faro</dest-node></destination><length-km>278</length-km></link>
  <link><link-id>Lisboa-Setúbal</link-id><source><source-node>Lisboa</source-node></source><destination><dest-node>Setúbal</dest-node></destination><length-km>48.25</length-km></link>
  <link><link-id>Setúbal-Lisboa</link-id><source><source-node>Setúbal</source-node></source><destination><dest-node>Lisboa</dest-node></destination><length-km>48.25</length-km></link>
  <link><link-id>Setúbal-Évora</link-id><source><source-node>Setúbal</source-node></source><destination><dest-node>Évora</dest-node></destination><length-km>103</length-km></link>
  <link><link-id>Évora-Setúbal</link-id><source><source-node>Évora</source-node></source><destination><dest-node>Setúbal</dest-node></destination><length-km>103</length-km></link>
</network></networks></data>
