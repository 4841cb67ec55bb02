<addrbook>
  <person>
    <name>Ada</name>
    <email>ada@work.example</email>
    <email>ada@home.example</email>
  </person>
  <!-- met at the chess club -->
  <person>
    <name>Bo</name>
    <email>bo@home.example</email>
  </person>
  <person>
    <name>Dee</name>
    <email>dee@work.example</email>
    <tel>+1-555-0104</tel>
  </person>
</addrbook>
