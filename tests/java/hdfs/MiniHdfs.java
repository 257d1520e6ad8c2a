import java.io.File;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;

/** A real HDFS on loopback in the given folder. Prints its port, and ends with its input. */
public final class MiniHdfs {
  public static void main(String[] arguments) throws Exception {
    Configuration conf = new Configuration();
    conf.setInt("dfs.replication", 1);
    try (var cluster = new MiniDFSCluster.Builder(conf, new File(arguments[0])).build()) {
      cluster.waitActive();
      System.out.println(cluster.getNameNodePort());
      System.in.readAllBytes();
    }
    System.exit(0);
  }
}
