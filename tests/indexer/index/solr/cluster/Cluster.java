import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.solr.client.solrj.embedded.SSLConfig;
import org.apache.solr.cloud.MiniSolrCloudCluster;
import org.apache.solr.cloud.ZkTestServer;
import org.apache.solr.common.cloud.SolrZkClient;
import org.apache.solr.embedded.JettyConfig;
import org.apache.solr.embedded.JettySolrRunner;
import org.apache.zookeeper.server.ServerCnxnFactory;
import org.apache.zookeeper.server.ZooKeeperServer;

/**
 * A SolrCloud on loopback: {@code java Cluster.java FOLDER NODES}.
 *
 * <p>Prints "ready" and the nodes' URLs, then obeys the lines "stop N", "start N" and "heap",
 * answering each with "done" and the bytes of heap in use. It ends when its input does, so it
 * cannot outlive its parent. A security.json in FOLDER is installed. The system property
 * javax.net.ssl.keyStore turns on TLS, and "join" names the ZooKeeper of another such process.
 */
public class Cluster {
  public static void main(String[] arguments) {
    int status = 0;
    try {
      obey(start(Path.of(arguments[0]), Integer.parseInt(arguments[1])));
    } catch (Throwable fault) {
      fault.printStackTrace();
      status = 1;
    }
    Runtime.getRuntime().halt(status); // Solr's threads would keep the process alive
  }

  static MiniSolrCloudCluster start(Path folder, int nodes) throws Exception {
    var jetty = JettyConfig.builder();
    String keys = System.getProperty("javax.net.ssl.keyStore");
    String password = System.getProperty("javax.net.ssl.keyStorePassword");
    if (keys != null) {
      System.setProperty("jetty.testMode", "true"); // without it, the SSLConfig is ignored
      System.setProperty("solr.http1", "true"); // with HTTP/2 on, this Jetty refuses "http/1.1"
      jetty.useOnlyHttp1(true);
      jetty.withSSLConfig(new SSLConfig(true, false, keys, password, keys, password));
    }
    String joined = System.getProperty("join");
    String host = joined == null ? startZooKeeper(folder) : joined;
    var zooKeeper =
        new ZkTestServer(folder) {
          @Override
          public String getZkHost() {
            return host;
          }
        };
    String solrXml = MiniSolrCloudCluster.DEFAULT_CLOUD_SOLR_XML;
    return new MiniSolrCloudCluster(nodes, folder, solrXml, jetty.build(), zooKeeper, false);
  }

  /** Started here because the test framework's own ZooKeeper listens on every interface. */
  static String startZooKeeper(Path folder) throws Exception {
    var data = Files.createDirectories(folder.resolve("zookeeper")).toFile();
    var listener = ServerCnxnFactory.createFactory(new InetSocketAddress("127.0.0.1", 0), 100);
    listener.startup(new ZooKeeperServer(data, data, 2000));
    String host = "127.0.0.1:" + listener.getLocalPort();
    Path security = folder.resolve("security.json");
    if (Files.exists(security)) {
      try (var client = new SolrZkClient.Builder().withUrl(host).build()) {
        client.makePath("/solr/security.json", Files.readAllBytes(security), true);
      }
    }
    return host;
  }

  static void obey(MiniSolrCloudCluster cluster) throws Exception {
    List<JettySolrRunner> nodes = List.copyOf(cluster.getJettySolrRunners());
    var urls = nodes.stream().map(node -> node.getBaseUrl().toString()).toList();
    System.out.println("ready " + String.join(" ", urls));
    var input = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = input.readLine()) != null; ) {
      String[] words = line.split(" ");
      switch (words[0]) {
        case "stop" -> nodes.get(Integer.parseInt(words[1])).stop();
        case "start" -> nodes.get(Integer.parseInt(words[1])).start();
        case "heap" -> System.gc();
        default -> throw new IllegalArgumentException(line);
      }
      Runtime runtime = Runtime.getRuntime();
      System.out.println("done " + (runtime.totalMemory() - runtime.freeMemory()));
    }
  }
}
