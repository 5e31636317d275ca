<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>example</groupId>
  <artifactId>@name@</artifactId>
  <!-- Of two jars with this artifactId in a site's deploy folder, the higher version serves. -->
  <version>1.0</version>

  <properties>
    <!-- Where Gangway is installed. On another machine, say mvn -Dgangway.home=DIR. -->
    <gangway.home>@home@</gangway.home>
    <gangway.version>@version@</gangway.version>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <repositories>
    <repository>
      <id>gangway</id>
      <url>file://${gangway.home}/share/maven</url>
      <releases>
        <checksumPolicy>ignore</checksumPolicy>
      </releases>
    </repository>
  </repositories>

  <!-- A dependency with no scope, such as a JDBC driver, is packed into the jar. -->
  <dependencies>
    <dependency>
      <groupId>com.samskivert</groupId>
      <artifactId>jmustache</artifactId>
      <version>1.16</version>
    </dependency>
    <dependency>
      <groupId>dev.gangway</groupId>
      <artifactId>dev.gangway.portlet</artifactId>
      <version>${gangway.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>dev.gangway</groupId>
      <artifactId>dev.gangway.testkit</artifactId>
      <version>${gangway.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <version>5.13.4</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.3.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <version>3.4.2</version>
        <configuration>
          <!-- Or else the libraries are packed into the last build's jar, which has them already. -->
          <forceCreation>true</forceCreation>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <version>3.6.2</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <!-- This comes after the shade plugin, so that the tests named *IT are given the finished jar. -->
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.3</version>
        <configuration>
          <argLine>--enable-native-access=ALL-UNNAMED</argLine>
          <systemPropertyVariables>
            <gangway.home>${gangway.home}</gangway.home>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <id>test-the-jar</id>
            <phase>package</phase>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <includes>
                <include>**/*IT.java</include>
              </includes>
              <systemPropertyVariables>
                <portlet.jar>${project.build.directory}/${project.build.finalName}.jar</portlet.jar>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
