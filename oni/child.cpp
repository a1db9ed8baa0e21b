#include "oni/child.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <boost/process/args.hpp>
#include <boost/process/child.hpp>
#include <boost/process/env.hpp>
#include <boost/process/exe.hpp>
#include <boost/process/extend.hpp>
#include <boost/process/search_path.hpp>
#include <boost/process/start_dir.hpp>
#include <cassert>
#include <csignal>
#include <cstring>
#include <thread>

namespace oni {

namespace bp = boost::process;
namespace fs = std::filesystem;

namespace {

struct Pipe {
  Pipe() {
    int ends[2];
    if (::pipe2(ends, O_CLOEXEC) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
    }
    read_end = Descriptor(ends[0]);
    write_end = Descriptor(ends[1]);
  }
  Descriptor read_end;
  Descriptor write_end;
};

bool is_program(const fs::path& path) {
  return ::access(path.c_str(), X_OK) == 0 && !fs::is_directory(path);
}

std::string describe(int status) {
  if (WIFSIGNALED(status)) {
    return fmt::format("was killed by signal {} ({})", WTERMSIG(status),
                       ::strsignal(WTERMSIG(status)));
  }
  return WEXITSTATUS(status) == 0 ? "" : fmt::format("ended with status {}", WEXITSTATUS(status));
}

/// A descriptor that can be read once the child has ended. The child is left to be reaped.
Descriptor watch_for_exit(pid_t pid) {
#ifdef SYS_pidfd_open
  if (Descriptor process(int(::syscall(SYS_pidfd_open, pid, 0))); process) return process;
#endif
  // Linux before 5.3 lacks that call, and containers may forbid it. A thread needs no SIGCHLD,
  // whose handler is the program's own.
  Descriptor ended(::eventfd(0, EFD_CLOEXEC));
  if (!ended) throw std::system_error(errno, std::generic_category(), "cannot watch a process");
  std::thread([pid, own = Descriptor::copy_of(ended.get())] {
    siginfo_t info{};
    while (::waitid(P_PID, pid, &info, WEXITED | WNOWAIT) != 0 && errno == EINTR) continue;
    ::eventfd_write(own.get(), 1);
  }).detach();
  return ended;
}

bool ends_within(const Descriptor& process, Seconds patience) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  pollfd exit{process.get(), POLLIN, 0};
  for (Seconds left = patience; left.count() > 0;
       left = deadline - std::chrono::steady_clock::now()) {
    if (::poll(&exit, 1, int(left.count() * 1000) + 1) > 0) return true;
  }
  return false;
}

/// The group is killed first: until the leader is reaped, its number cannot be anyone else's.
int kill_and_reap(pid_t pid) {
  int status = 0;
  assert(pid > 0);
  ::kill(-pid, SIGKILL);
  ::waitpid(pid, &status, 0);
  return status;
}

}  // namespace

fs::path program_folder() { return fs::read_symlink("/proc/self/exe").parent_path(); }

fs::path find_program(const std::string& name, const fs::path& folder) {
  if (name.find('/') != std::string::npos) {
    fs::path path = fs::absolute(folder / name);
    if (is_program(path)) return path;
    throw std::runtime_error(fmt::format("the program '{}' is missing or not executable", name));
  }
  if (fs::path beside = program_folder() / name; is_program(beside)) return beside;
  if (const auto found = bp::search_path(name); !found.empty()) return fs::absolute(found.string());
  throw std::runtime_error(fmt::format("the program '{}' is not found in {} or along PATH", name,
                                       program_folder().string()));
}

class Child::State : public std::enable_shared_from_this<State> {
 public:
  State(Loop& loop, Options options) : loop_(loop), options_(std::move(options)) {
    Pipe in;
    Pipe out;
    Pipe errors;
    ::fcntl(out.read_end.get(), F_SETPIPE_SZ, int(Link::queue_limit));
    if (options_.on_preamble) {
      preamble_ = Descriptor::copy_of(out.read_end.get());
      ::fcntl(preamble_.get(), F_SETFL, O_NONBLOCK);
      preamble_reader_ =
          loop.on_readable(preamble_.get(), [this] { shared_from_this()->read_preamble(); });
    }
    const int output = (options_.text_output ? errors : out).write_end.get();
    link =
        std::make_unique<Link>(loop, options_.text_output ? Descriptor() : std::move(out.read_end),
                               std::move(in.write_end), options_.command.front());
    errors_ = std::move(errors.read_end);
    ::fcntl(errors_.get(), F_SETFL, O_NONBLOCK);
    reader_ = loop.on_readable(errors_.get(), [this] { shared_from_this()->read_lines(); });
    spawn({in.read_end.get(), output, errors.write_end.get()});
    try {
      process_ = watch_for_exit(pid_);
      waiter_ = loop.on_readable(process_.get(), [this] { shared_from_this()->exited(); });
    } catch (const std::exception&) {
      reap();
      throw;
    }
  }

  void terminate() {
    if (pid_ == 0 || killer_) return;
    ::kill(-pid_, SIGTERM);
    ::kill(-pid_, SIGCONT);
    killer_ = loop_.after(options_.grace.value_or(Seconds(2)), [this] { ::kill(-pid_, SIGKILL); });
  }

  void abandon() {
    abandoned_ = true;
    link.reset();
    if (pid_ == 0 || options_.detached) return;
    terminate();
    if (ends_within(process_, Seconds(0.5)) || !options_.grace || !leave_to_a_thread()) reap();
  }

  std::unique_ptr<Link> link;

 private:
  bool leave_to_a_thread() {
    try {
      std::thread([pid = pid_, process = Descriptor::copy_of(process_.get()),
                   grace = *options_.grace] {
        ends_within(process, grace);
        kill_and_reap(pid);
      }).detach();
    } catch (const std::system_error&) {
      return false;
    }
    pid_ = 0;
    waiter_.reset();
    killer_.reset();
    return true;
  }

  void spawn(std::array<int, 3> standard) {
    bp::environment environment = boost::this_process::environment();
    for (const auto& [name, value] : options_.environment) environment[name] = value;
    // Any signal but SIGKILL would wait for ever in a process that is frozen.
    const int last_signal = options_.detached ? 0 : options_.grace ? SIGTERM : SIGKILL;
    const auto prepare = [standard, last_signal](auto&) {
      for (int i = 0; i < 3; ++i) ::dup2(standard[i], i);
      // A session of its own has no terminal, so nothing in it can wait at a prompt.
      ::setsid();
      ::prctl(PR_SET_PDEATHSIG, last_signal);
      for (const int number : {SIGPIPE, SIGINT, SIGTERM, SIGHUP}) std::signal(number, SIG_DFL);
    };
    try {
      bp::child child(bp::exe = options_.command.front(),
                      bp::args = std::vector(options_.command.begin() + 1, options_.command.end()),
                      bp::start_dir = options_.folder.string(), environment,
                      bp::extend::on_exec_setup = prepare);
      pid_ = child.id();
      child.detach();
    } catch (const bp::process_error& error) {
      throw std::runtime_error(
          fmt::format("cannot start {}: {}", options_.command.front(), error.code().message()));
    }
  }

  void read_lines() {
    char chunk[4096];
    ssize_t count = 0;
    for (int turn = 0; turn < 32 && (count = ::read(errors_.get(), chunk, sizeof chunk)) > 0;
         ++turn) {
      for (const char c : std::string_view(chunk, count)) {
        if (c != '\n' && c != '\r') line_ += c;
        if (c == '\n' || line_.size() >= sizeof chunk) end_line();
      }
    }
    if (count == 0) reader_.reset();
  }

  /// A byte at a time, so that nothing after it is taken from the link.
  void read_preamble() {
    for (int turn = 0; turn < 1 << 16 && preamble_reader_ && !abandoned_; ++turn) {
      char c = 0;
      const ssize_t count = ::read(preamble_.get(), &c, 1);
      if (count < 0) return;
      if (count > 0 && c != '\n') {
        if (preamble_line_.size() == 4096) preamble_line_.erase(0, 2048);
        preamble_line_ += c;
      } else if (options_.on_preamble(std::exchange(preamble_line_, {})) || count == 0) {
        preamble_reader_.reset();
        preamble_ = Descriptor();
      }
    }
  }

  void end_line() {
    const std::string line = std::exchange(line_, {});
    if (!line.empty() && !abandoned_ && options_.on_line) options_.on_line(line);
  }

  int reap() {
    const int status = kill_and_reap(std::exchange(pid_, 0));
    waiter_.reset();
    killer_.reset();
    return status;
  }

  void exited() {
    const int status = reap();
    read_preamble();
    preamble_reader_.reset();
    read_lines();
    end_line();
    reader_.reset();
    if (!abandoned_ && options_.on_exit) options_.on_exit(describe(status));
  }

  Loop& loop_;
  Options options_;
  pid_t pid_ = 0;
  Descriptor process_;
  Descriptor errors_;
  std::string line_;
  Descriptor preamble_;
  std::string preamble_line_;
  Pending preamble_reader_;
  Pending reader_;
  Pending waiter_;
  Pending killer_;
  bool abandoned_ = false;
};

Child::Child(Loop& loop, Options options)
    : state_(std::make_shared<State>(loop, std::move(options))) {}

Child::~Child() { state_->abandon(); }

std::unique_ptr<Link> Child::take_link() { return std::move(state_->link); }

void Child::terminate() { state_->terminate(); }

}  // namespace oni
