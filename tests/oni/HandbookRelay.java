import animalab.*;

/** HandbookRelay IN OUT: as Relay, through the handbook's methods and exceptions alone. */
public class HandbookRelay implements Receiver {
  static Connection to;

  public static void main(String[] ports) throws ConnectionFailedException {
    to = new Connection("localhost", Integer.parseInt(ports[1]), new Receiver() {});
    Connection from = new Connection(Integer.parseInt(ports[0]), new HandbookRelay());
    Connection.broad_receive(5, -1);
    try {
      while (true) from.receive(3, 100);
    } catch (ConnectionBrokenException end) {
      System.out.println("hung up");
    }
    Connection.broad_receive(1, 10);
    from.close();
    to.close();
  }

  public void NTset(String[] a) throws SendFailedException { to.NTset(a); }

  public void addPrim(String a, Point[][] b, String[] c) throws SendFailedException {
    to.addPrim(a, b, c);
  }

  public void combPrim(String a, String[] b, Matrix[][] c) throws SendFailedException {
    to.combPrim(a, b, c);
  }

  public void createTex(String a, int b, int c, Byte[] d, int e) throws SendFailedException {
    to.createTex(a, b, c, d, e);
  }

  public void loadTex(String a, String b) throws SendFailedException { to.loadTex(a, b); }

  public void create(String a, String b, Matrix[] c, String[] d, Matrix[][] e)
      throws SendFailedException {
    to.create(a, b, c, d, e);
  }

  public void modify(String a, Matrix[] b) throws SendFailedException { to.modify(a, b); }

  public void set(String a, String b, Matrix[] c, String[] d, Matrix[][] e)
      throws SendFailedException {
    to.set(a, b, c, d, e);
  }

  public void destroy(String a, int b) throws SendFailedException { to.destroy(a, b); }

  public void createComp(String a, String[] b) throws SendFailedException { to.createComp(a, b); }

  public void start() throws SendFailedException { to.start(); }

  public void pause() throws SendFailedException { to.pause(); }

  public void stop() throws SendFailedException { to.stop(); }

  public void faster() throws SendFailedException { to.faster(); }

  public void slower() throws SendFailedException { to.slower(); }

  public void tick(int a) throws SendFailedException { to.tick(a); }
}
