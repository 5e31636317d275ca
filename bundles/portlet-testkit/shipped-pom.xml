<?xml version="1.0" encoding="UTF-8"?>
<!-- The POM in the installation's Maven repository. It has no parent, and needs nothing from outside that repository. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.gangway</groupId>
  <artifactId>dev.gangway.testkit</artifactId>
  <version>${project.version}</version>
  <name>Gangway portlet test kit</name>
  <licenses>
    <license>
      <name>Apache-2.0</name>
    </license>
  </licenses>
  <dependencies>
    <dependency>
      <groupId>dev.gangway</groupId>
      <artifactId>dev.gangway.portlet</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
