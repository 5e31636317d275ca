<?xml version="1.0" encoding="UTF-8"?>
<!-- The Maven repository for portlets' authors. packages.xml adds the Javadoc, which would slow the quick build down. -->
<component xmlns="http://maven.apache.org/ASSEMBLY-COMPONENT/2.2.0">
  <fileSets>
    <fileSet>
      <directory>../bundles/portlet-api/target</directory>
      <outputDirectory>share/maven/dev/gangway/dev.gangway.portlet/${project.version}</outputDirectory>
      <includes>
        <include>dev.gangway.portlet-${project.version}.jar</include>
        <include>dev.gangway.portlet-${project.version}-sources.jar</include>
      </includes>
    </fileSet>
    <fileSet>
      <directory>../bundles/portlet-testkit/target</directory>
      <outputDirectory>share/maven/dev/gangway/dev.gangway.testkit/${project.version}</outputDirectory>
      <includes>
        <include>dev.gangway.testkit-${project.version}.jar</include>
        <include>dev.gangway.testkit-${project.version}-sources.jar</include>
      </includes>
    </fileSet>
  </fileSets>
  <files>
    <file>
      <source>../bundles/portlet-api/shipped-pom.xml</source>
      <outputDirectory>share/maven/dev/gangway/dev.gangway.portlet/${project.version}</outputDirectory>
      <destName>dev.gangway.portlet-${project.version}.pom</destName>
      <filtered>true</filtered>
    </file>
    <file>
      <source>../bundles/portlet-testkit/shipped-pom.xml</source>
      <outputDirectory>share/maven/dev/gangway/dev.gangway.testkit/${project.version}</outputDirectory>
      <destName>dev.gangway.testkit-${project.version}.pom</destName>
      <filtered>true</filtered>
    </file>
  </files>
</component>
