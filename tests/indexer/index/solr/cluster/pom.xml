<?xml version="1.0" encoding="UTF-8"?>
<!-- Only fetches Solr and lists its jars; benchmarks/solr_cluster.py runs Cluster.java. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>opac</groupId>
  <artifactId>solr-cluster</artifactId>
  <version>1</version>
  <packaging>pom</packaging>

  <properties>
    <solr.version>9.10.1</solr.version>
    <lucene.version>9.12.3</lucene.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.solr</groupId>
      <artifactId>solr-test-framework</artifactId>
      <version>${solr.version}</version>
    </dependency>
    <!-- ICU, for scoring Solr's stock analysis. The catalogue itself needs no module. -->
    <dependency>
      <groupId>org.apache.lucene</groupId>
      <artifactId>lucene-analysis-icu</artifactId>
      <version>${lucene.version}</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <outputFile>${project.build.directory}/classpath.txt</outputFile>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
