<?xml version="1.0" encoding="UTF-8"?>
<!-- Packs the built folder as the tarball, and lays out the .deb's files. Modes are set here, not taken from the umask. -->
<project default="packages">
  <macrodef name="pack">
    <attribute name="file"/>
    <attribute name="prefix"/>
    <attribute name="docs"/>
    <attribute name="compression" default="none"/>
    <element name="more" implicit="true" optional="true"/>
    <sequential>
      <delete file="@{file}"/>
      <tar destfile="@{file}" compression="@{compression}" longfile="gnu">
        <more/>
        <tarfileset dir="target/gangway" prefix="@{prefix}" username="root" group="root">
          <or>
            <type type="dir"/>
            <not>
              <executable/>
            </not>
          </or>
        </tarfileset>
        <tarfileset dir="target/gangway" prefix="@{prefix}" username="root" group="root" filemode="755">
          <type type="file"/>
          <executable/>
        </tarfileset>
        <tarfileset dir="../docs" prefix="@{docs}" username="root" group="root"/>
      </tar>
    </sequential>
  </macrodef>

  <macrodef name="document">
    <attribute name="module"/>
    <attribute name="artifact"/>
    <sequential>
      <delete dir="target/javadoc"/>
      <javadoc sourcepath="../bundles/@{module}/src/main/java" destdir="target/javadoc" classpath="${classpath}"
          executable="${java.home}/bin/javadoc" windowtitle="@{artifact} ${version}" encoding="UTF-8" failonerror="true">
        <package name="dev.gangway.*"/>
        <arg line="-quiet -notimestamp -Xdoclint:all,-missing"/>
      </javadoc>
      <zip basedir="target/javadoc" modificationtime="${timestamp}"
          destfile="target/gangway/share/maven/dev/gangway/@{artifact}/${version}/@{artifact}-${version}-javadoc.jar"/>
    </sequential>
  </macrodef>

  <target name="maven-repository">
    <document module="portlet-api" artifact="dev.gangway.portlet"/>
    <document module="portlet-testkit" artifact="dev.gangway.testkit"/>
    <checksum algorithm="SHA-1" fileext=".sha1">
      <fileset dir="target/gangway/share/maven" includes="**/*.jar **/*.pom"/>
    </checksum>
  </target>

  <target name="packages" depends="maven-repository">
    <java classname="dev.gangway.cli.PackagedFiles" fork="true" failonerror="true">
      <jvmarg value="@${basedir}/target/gangway/lib/java.options"/>
      <sysproperty key="gangway.install" file="target/gangway"/>
      <classpath>
        <fileset dir="target/gangway/lib" includes="*.jar"/>
      </classpath>
    </java>
    <delete dir="target/compressed"/>
    <copy todir="target/compressed" flatten="true">
      <fileset dir="target/gangway/share/man"/>
      <fileset file="src/deb/changelog"/>
    </copy>
    <apply executable="gzip" parallel="true" failonerror="true">
      <arg value="-9n"/>
      <fileset dir="target/compressed"/>
    </apply>

    <pack file="target/gangway-${version}.tar.gz" compression="gzip" prefix="gangway-${version}" docs="gangway-${version}/docs">
      <tarfileset dir="target" includes="gangway" fullpath="gangway-${version}/" username="root" group="root"/>
    </pack>
    <pack file="target/deb-data.tar" prefix="usr/share/gangway" docs="usr/share/doc/gangway">
      <tarfileset file="src/deb/system.toml" prefix="usr/share/gangway/share" username="root" group="root"/>
      <tarfileset file="src/deb/copyright" prefix="usr/share/doc/gangway" username="root" group="root"/>
      <tarfileset file="target/compressed/changelog.gz" prefix="usr/share/doc/gangway" username="root" group="root"/>
      <tarfileset dir="target/compressed" includes="*.1.gz" prefix="usr/share/man/man1" username="root" group="root"/>
      <tarfileset file="target/gangway/share/completion.bash" fullpath="usr/share/bash-completion/completions/gangway" username="root" group="root"/>
      <tarfileset dir="src/deb" includes="*.service,*.socket" prefix="lib/systemd/system" username="root" group="root"/>
    </pack>
  </target>
</project>
