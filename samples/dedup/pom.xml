<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.github.hashfilter</groupId>
    <artifactId>hashfilter-samples</artifactId>
    <version>0.2.0</version>
  </parent>

  <artifactId>dedup</artifactId>
  <name>dedup</name>
  <description>Writes the first of each line or CSV key across files.</description>

  <properties>
    <sample.mainClass>io.github.hashfilter.samples.dedup.Dedup</sample.mainClass>
  </properties>

  <dependencies>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>de.siegmar</groupId>
      <artifactId>fastcsv</artifactId>
      <version>4.1.0</version>
    </dependency>
  </dependencies>
</project>
