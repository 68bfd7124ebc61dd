#pragma once

namespace gstnode {

// Guards the links that this thread makes against two things that GStreamer does not survive: a
// loop, round which a query recurses until the stack is gone, and the parser's `a : b` between two
// elements with request pads, which goes on asking for more for ever.
class LinkGuard {
 public:
  LinkGuard();
  LinkGuard(const LinkGuard&) = delete;
  LinkGuard& operator=(const LinkGuard&) = delete;
  ~LinkGuard();

  // Throws a Failure if the guard had to step in.
  void Check() const;

 private:
  static void Install();

  LinkGuard* outer_;
  bool found_loop_ = false;
  bool found_runaway_ = false;
};

}  // namespace gstnode
