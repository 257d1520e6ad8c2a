package peers;

import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.giraph.conf.GiraphConfiguration;
import org.apache.giraph.conf.GiraphConstants;
import org.apache.giraph.job.GiraphJob;
import org.apache.giraph.zk.InProcessZooKeeperRunner.ZooKeeperServerRunner;
import org.apache.giraph.zk.ZookeeperConfig;

/**
 * Runs one job on Giraph's own local runner: one worker, and a ZooKeeper on loopback. The arguments
 * are a scratch folder and then the configuration, as KEY=VALUE.
 */
public final class StockGiraph {
  private StockGiraph() {}

  public static void main(String[] arguments) throws Exception {
    Path scratch = Path.of(arguments[0]);
    ZookeeperConfig keeper = new ZookeeperConfig();
    keeper.setClientPortAddress(new InetSocketAddress("127.0.0.1", 0));
    keeper.setDataDir(Files.createDirectories(scratch.resolve("keeper")).toString());
    keeper.setMinSessionTimeout(60_000);
    keeper.setMaxSessionTimeout(600_000);

    GiraphConfiguration conf = new GiraphConfiguration();
    conf.setWorkerConfiguration(1, 1, 100);
    GiraphConstants.SPLIT_MASTER_WORKER.set(conf, false);
    GiraphConstants.LOCAL_TEST_MODE.set(conf, true);
    GiraphConstants.ZOOKEEPER_LIST.set(
        conf, "127.0.0.1:" + new ZooKeeperServerRunner().start(keeper));
    Map.of(
            "mapred.job.tracker", "local",
            "mapreduce.client.completion.pollinterval", "50",
            "hadoop.tmp.dir", scratch.toString(),
            "giraph.zkManagerDirectory", scratch.resolve("manager").toString(),
            "giraph.checkpointDirectory", scratch.resolve("checkpoints").toString())
        .forEach(conf::set);
    for (int i = 1; i < arguments.length; ++i) {
      String[] pair = arguments[i].split("=", 2);
      conf.set(pair[0], pair[1]);
    }
    System.exit(new GiraphJob(conf, "stock").run(false) ? 0 : 1);
  }
}
