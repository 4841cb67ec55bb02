<?xml version="1.0" encoding="UTF-8"?>
<!-- The query of examples/biflux/staff.bx. XPath 1.0 has no ends-with. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output method="xml" encoding="UTF-8" indent="yes"/>
  <xsl:template match="/addrbook">
    <staff>
      <xsl:for-each select="person">
        <xsl:variable name="address"
          select="email[substring(., string-length(.) - 12) = '@work.example'][1]"/>
        <xsl:if test="$address">
          <employee><xsl:copy-of select="name"/><xsl:copy-of select="$address"/></employee>
        </xsl:if>
      </xsl:for-each>
    </staff>
  </xsl:template>
</xsl:stylesheet>
