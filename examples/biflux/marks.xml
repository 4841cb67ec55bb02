<html>
  <head>Exported on Monday</head>
  <body>
    <h1>Links</h1>
    <dl>
      <dt><a href="https://news.example/" added="2024-01-31">News</a></dt>
      <dd>
        <h3>Cooking</h3>
        <dl>
          <dt><a href="https://bread.example/">Bread</a></dt>
        </dl>
      </dd>
    </dl>
  </body>
</html>
