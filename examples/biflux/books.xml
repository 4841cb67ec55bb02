<books>
  <book>
    <title>Alice's Adventures in Wonderland</title>
    <author>Carroll</author>
  </book>
  <book>
    <title>Querying XML</title>
    <author>Melton</author>
    <author>Buxton</author>
  </book>
</books>
