<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.gangway</groupId>
    <artifactId>gangway</artifactId>
    <version>0.2.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>dev.gangway.api</artifactId>
  <name>Gangway API</name>

  <dependencies>
    <dependency>
      <groupId>dev.gangway</groupId>
      <artifactId>dev.gangway.portlet</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>biz.aQute.bnd</groupId>
        <artifactId>bnd-maven-plugin</artifactId>
      </plugin>
      <plugin>
        <!-- Fails the build if code that was written against the last release would no longer link or compile.
             This module's jar holds a copy of the portlet API, so that is checked too. -->
        <groupId>com.github.siom79.japicmp</groupId>
        <artifactId>japicmp-maven-plugin</artifactId>
        <version>0.27.0</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>cmp</goal>
            </goals>
          </execution>
        </executions>
        <configuration>
          <oldVersion>
            <file>
              <path>${project.basedir}/released/dev.gangway.api.jar</path>
            </file>
          </oldVersion>
          <newVersion>
            <file>
              <path>${project.build.directory}/${project.build.finalName}.jar</path>
            </file>
          </newVersion>
          <parameter>
            <onlyModified>true</onlyModified>
            <breakBuildOnBinaryIncompatibleModifications>true</breakBuildOnBinaryIncompatibleModifications>
            <breakBuildOnSourceIncompatibleModifications>true</breakBuildOnSourceIncompatibleModifications>
            <excludes>
              <!-- This class was final and is now abstract. japicmp objects, though no plug-in could construct or extend
                   it. ReleasedPlugInTest calls each of its methods instead. -->
              <exclude>dev.gangway.api.memory.MemoryAccount</exclude>
              <!-- The released jar also holds this plumbing, which is not promised and is now in bundles/internal. -->
              <exclude>dev.gangway.api.cgi</exclude>
              <exclude>dev.gangway.api.fastcgi</exclude>
              <exclude>dev.gangway.api.io.FileStamp</exclude>
              <exclude>dev.gangway.api.io.Observers</exclude>
              <exclude>dev.gangway.api.io.ProxyHeader</exclude>
              <exclude>dev.gangway.api.io.SelectingLoop</exclude>
              <exclude>dev.gangway.api.io.ShortBodyReader</exclude>
              <exclude>dev.gangway.api.io.ThreadPool</exclude>
              <exclude>dev.gangway.api.io.Threads</exclude>
              <exclude>dev.gangway.api.io.TlsClient</exclude>
              <exclude>dev.gangway.api.io.TlsLink</exclude>
              <exclude>dev.gangway.api.memory.Evictable</exclude>
              <exclude>dev.gangway.api.memory.MemoryBudget</exclude>
              <exclude>dev.gangway.api.memory.MemoryCuts</exclude>
              <exclude>dev.gangway.api.memory.MemoryUse</exclude>
              <exclude>dev.gangway.api.process.DaemonSignals</exclude>
              <exclude>dev.gangway.api.process.Interpreters</exclude>
              <exclude>dev.gangway.api.process.ListeningPorts</exclude>
              <exclude>dev.gangway.api.process.ProgramFiles</exclude>
              <exclude>dev.gangway.api.process.Supervisor</exclude>
              <exclude>dev.gangway.api.site.ConnectionPermit</exclude>
              <exclude>dev.gangway.api.site.Control</exclude>
              <exclude>dev.gangway.api.site.Daemon</exclude>
              <exclude>dev.gangway.api.site.Distribution</exclude>
              <exclude>dev.gangway.api.site.SettingsText</exclude>
              <exclude>dev.gangway.api.site.Sockets</exclude>
              <exclude>dev.gangway.api.status.CacheStatus</exclude>
              <exclude>dev.gangway.api.status.Deployment</exclude>
              <exclude>dev.gangway.api.status.Deployments</exclude>
              <exclude>dev.gangway.api.status.PortholeStatus</exclude>
              <exclude>dev.gangway.api.store.Evictions</exclude>
              <exclude>dev.gangway.api.store.Quota</exclude>
              <exclude>dev.gangway.api.store.SessionText</exclude>
              <exclude>dev.gangway.api.store.StoreStatus</exclude>
              <exclude>dev.gangway.api.text.SavedText</exclude>
              <exclude>dev.gangway.api.text.WarnOnce</exclude>
              <exclude>dev.gangway.api.web.CgiRunner</exclude>
              <exclude>dev.gangway.api.web.HttpCache</exclude>
              <exclude>dev.gangway.api.web.LivePortlet</exclude>
              <exclude>dev.gangway.api.web.OwnRequest</exclude>
              <exclude>dev.gangway.api.web.PageEngine</exclude>
              <exclude>dev.gangway.api.web.Slot</exclude>
            </excludes>
          </parameter>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
