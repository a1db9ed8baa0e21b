package animalab;

import java.lang.reflect.Array;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/**
 * An ONI connection. What is called on it happens at the other end, by the next tick or receive.
 * It belongs to the thread that made it.
 */
public final class Connection implements Receiver, AutoCloseable {
  static {
    System.loadLibrary("anima-oni-java");
  }

  private final Thread owner = Thread.currentThread();
  private final Receiver receiver;
  private long handle;

  /** Goes where a generator's options say: -h HOST, -p PORT, or "--out -". */
  public Connection(String[] options, Receiver receiver) throws OniException {
    this.receiver = receiver;
    handle = open(plain(options), 0);
  }

  public Connection(String host, int port, Receiver receiver) throws OniException {
    this(new String[] {"-h", host, "-p", Integer.toString(port)}, receiver);
  }

  /** Waits for one peer, on loopback. */
  public Connection(int port, Receiver receiver) throws OniException {
    this.receiver = receiver;
    handle = open(null, port);
  }

  /** Hands one command to the receiver, if one comes in time. A negative time waits for ever. */
  public boolean receive(int milliseconds) throws OniException {
    Object[] m = read(handle(), milliseconds);
    if (m == null) return false;
    switch (as(String.class, m[0])) {
      case "NTset" -> receiver.NTset(as(String[].class, m[1]));
      case "addPrim" -> receiver.addPrim(as(String.class, m[1]), as(double[][][].class, m[2]),
          as(String[].class, m[3]));
      case "combPrim" -> receiver.combPrim(as(String.class, m[1]), as(String[].class, m[2]),
          as(Matrix[][].class, m[3]));
      case "createTex" -> receiver.createTex(as(String.class, m[1]), as(Long.class, m[2]),
          as(Long.class, m[3]), as(byte[].class, m[4]), as(Long.class, m[5]));
      case "loadTex" -> receiver.loadTex(as(String.class, m[1]), as(String.class, m[2]));
      case "create" -> receiver.create(as(String.class, m[1]), as(String.class, m[2]),
          as(Matrix[].class, m[3]), as(String[].class, m[4]), as(Matrix[][].class, m[5]));
      case "modify" -> receiver.modify(as(String.class, m[1]), as(Matrix[].class, m[2]));
      case "set" -> receiver.set(as(String.class, m[1]), as(String.class, m[2]), as(Matrix[].class,
          m[3]), as(String[].class, m[4]), as(Matrix[][].class, m[5]));
      case "destroy" -> receiver.destroy(as(String.class, m[1]), as(Long.class, m[2]));
      case "createComp" -> receiver.createComp(as(String.class, m[1]), as(String[].class, m[2]));
      case "start" -> receiver.start();
      case "pause" -> receiver.pause();
      case "stop" -> receiver.stop();
      case "faster" -> receiver.faster();
      case "slower" -> receiver.slower();
      case "tick" -> receiver.tick(as(Long.class, m[1]));
      case "createMany" -> receiver.createMany(as(String.class, m[1]), as(String.class, m[2]),
          as(String.class, m[3]), as(byte[].class, m[4]), as(byte[].class, m[5]));
      case "paint" -> receiver.paint(as(String.class, m[1]), as(String.class, m[2]));
      default -> receiver.text(as(String.class, m[1]));
    }
    return true;
  }

  /** Ends the stream, and waits until all is written. */
  @Override
  public void close() throws OniException {
    if (handle == 0) return;
    long last = handle();
    handle = 0;
    finish(last);
  }

  @Override
  public void NTset(String[] nonterminals) throws OniException {
    send("NTset", nonterminals);
  }

  @Override
  public void addPrim(String name, double[][][] polygons, String[] textures) throws OniException {
    send("addPrim", name, polygons, textures);
  }

  @Override
  public void combPrim(String name, String[] primitives, Matrix[][] trafos) throws OniException {
    send("combPrim", name, primitives, trafos, new Object[0]);
  }

  @Override
  public void createTex(String name, long height, long width, byte[] pixels, long type) throws
      OniException {
    send("createTex", name, height, width, pixels, type);
  }

  @Override
  public void loadTex(String name, String path) throws OniException {
    send("loadTex", name, path);
  }

  @Override
  public void create(String name, String primitive, Matrix[] trafos, String[] sites, Matrix[][]
      siteTrafos) throws OniException {
    send("create", name, primitive, trafos, sites, siteTrafos);
  }

  @Override
  public void modify(String name, Matrix[] trafos) throws OniException {
    send("modify", name, trafos);
  }

  @Override
  public void set(String name, String primitive, Matrix[] trafos, String[] sites, Matrix[][]
      siteTrafos) throws OniException {
    send("set", name, primitive, trafos, sites, siteTrafos);
  }

  @Override
  public void destroy(String name, long type) throws OniException {
    send("destroy", name, type);
  }

  @Override
  public void createComp(String name, String[] entities) throws OniException {
    send("createComp", name, entities);
  }

  @Override
  public void start() throws OniException {
    send("start");
  }

  @Override
  public void pause() throws OniException {
    send("pause");
  }

  @Override
  public void stop() throws OniException {
    send("stop");
  }

  @Override
  public void faster() throws OniException {
    send("faster");
  }

  @Override
  public void slower() throws OniException {
    send("slower");
  }

  @Override
  public void tick(long type) throws OniException {
    send("tick", type);
  }

  @Override
  public void createMany(String name, String primitive, String layout, byte[] places, byte[]
      colours) throws OniException {
    send("createMany", name, primitive, layout, places, colours);
  }

  @Override
  public void paint(String name, String texture) throws OniException {
    send("paint", name, texture);
  }

  /** A material to paint with. Colours run to 1, and madeOf is as in "metal roughness=0.2". */
  public void material(String name, double red, double green, double blue, double alpha,
      String madeOf) throws OniException {
    String colour = "(" + red + " " + green + " " + blue + " " + alpha + ")";
    String rest = colour + colour + "(0.25 0.25 0.25 1) (0 0 0 1) 40)";
    String carrier = quoted(name + "{" + madeOf + "}");
    text("createMat (" + carrier + " \"\" " + rest);
    text("createMat (" + quoted(name) + " " + carrier + " " + rest);
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
  }

  @Override
  public void text(String command) throws OniException {
    send("text", command);
  }

  private long handle() {
    if (handle == 0 || Thread.currentThread() != owner) {
      throw new IllegalStateException("the connection is closed, or another thread's");
    }
    return handle;
  }

  private void send(Object... message) throws OniException {
    write(handle(), plain(message));
  }

  /** In the few types that the native half reads. */
  private static Object plain(Object value) {
    if (value instanceof String text) return text.getBytes(StandardCharsets.UTF_8);
    if (value instanceof Long number) return new long[] {number};
    if (value instanceof Matrix matrix) return matrix.toArray();
    if (value instanceof Object[] list) return Arrays.stream(list).map(Connection::plain).toArray();
    return value;
  }

  /** The reverse of plain. */
  private static <T> T as(Class<T> type, Object value) {
    if (value == null || type.isInstance(value)) return type.cast(value);
    if (value instanceof byte[] text) return type.cast(new String(text, StandardCharsets.UTF_8));
    if (value instanceof long[] number) return type.cast(number[0]);
    if (value instanceof double[] numbers) return type.cast(new Matrix(numbers));
    Object[] list = (Object[]) value;
    Object[] made = (Object[]) Array.newInstance(type.componentType(), list.length);
    Arrays.setAll(made, i -> as(type.componentType(), list[i]));
    return type.cast(made);
  }

  private static native long open(Object options, int port) throws OniException;

  private static native void write(long handle, Object message) throws OniException;

  private static native Object[] read(long handle, int milliseconds) throws OniException;

  private static native void finish(long handle) throws OniException;
}
