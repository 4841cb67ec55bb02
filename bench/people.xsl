<?xml version="1.0"?>
<!-- The same records as people.fcl's get. -->
<xsl:transform version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="xml" encoding="UTF-8"/>
  <xsl:template match="addrbook">
    <people>
      <xsl:for-each select="person">
        <person email="{email}" name="{name}" id="{@id}"/>
      </xsl:for-each>
    </people>
  </xsl:template>
</xsl:transform>
