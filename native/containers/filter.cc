// Runs video or audio through libavfilter. The filters depend on the format of the frames, which
// can change midway, so for each format the signal `configure` asks the job for them.
#include <deque>
#include <optional>

#include "containers/elements.h"
#include "containers/filter_graph.h"
#include "containers/raw_audio.h"
#include "containers/raw_video.h"
#include "containers/transform.h"

namespace gstnode::containers {
namespace {

// lib/media/processing/filter.ts has the same fields.
Record FormOfPicture(const AVFrame& frame, const GstVideoInfo& info) {
  Record form;
  form.SetNumber("width", frame.width)
      .SetNumber("height", frame.height)
      .SetFraction("pixelAspect", {info.par_n, info.par_d})
      .SetFlag("isInterlaced", GST_VIDEO_INFO_IS_INTERLACED(&info))
      .SetText("format", av_get_pix_fmt_name(static_cast<AVPixelFormat>(frame.format)))
      .SetFlag("isFullRange", frame.color_range == AVCOL_RANGE_JPEG)
      .SetText("matrix", av_color_space_name(frame.colorspace))
      .SetText("transfer", av_color_transfer_name(frame.color_trc));
  return form;
}

Record FormOfSound(const AVFrame& frame) {
  const Channels channels = ChannelsOf(frame);
  Record form;
  form.SetNumber("rate", frame.sample_rate)
      .SetNumber("channels", channels.count)
      .SetNumber("layout", static_cast<int>(channels.mask));
  return form;
}

class Filter : public Transform {
 public:
  // `framesPerGraph` drains the graph that often, for filters that buffer their whole input.
  Filter(GstElement* element, const Fields& settings)
      : Transform(element, settings),
        frames_per_graph_(settings.Number("framesPerGraph", G_MAXINT64)) {}

  void Add(Output input) override {
    is_video_ = gst_structure_has_name(gst_caps_get_structure(input.caps.get(), 0), "video/x-raw");
    const Frame frame = is_video_ ? VideoFrameOf(input) : AudioFrameOf(input);
    if (input.caps.get() != caps_.get() || frames_ == frames_per_graph_) {
      Drain();
      Configure(input, *frame);
    }
    ++frames_;
    end_ = frame->pts + static_cast<Time>(GST_BUFFER_DURATION(input.buffer.get()));
    if (is_video_) spans_.emplace_back(frame->pts, end_ - frame->pts);
    av_frame_remove_side_data(frame.get(), AV_FRAME_DATA_ICC_PROFILE);
    // Release the buffer, so that a filter can work in place.
    input.buffer = {};
    graph_->Add(*frame);
    PushFrames();
  }

  // The result has the last value of all that filters have measured.
  Record Finish() override {
    Drain();
    Record result;
    result.SetPairs("measures", *measures_.address());
    return result;
  }

 private:
  void Configure(const Output& input, const AVFrame& frame) {
    caps_ = input.caps;
    sounds_ = AudioBuffers(frame.pts);
    frames_ = 0;
    const GstVideoInfo info = is_video_ ? VideoInfoOf(input) : GstVideoInfo{};
    const OwnedStructure form =
        (is_video_ ? FormOfPicture(frame, info) : FormOfSound(frame)).Take();
    gchar* answer = nullptr;
    g_signal_emit_by_name(element_, "configure", form.get(), &answer);
    const std::string description = AdoptString(answer);
    if (description.empty()) throw Error(GST_STREAM_ERROR_FAILED, "no filters were given for it");
    frame_rate_ = {info.fps_n, info.fps_d};
    graph_ = std::make_unique<FilterGraph>(description, frame, frame_rate_);
  }

  void Drain() {
    if (!graph_) return;
    graph_->Close(end_);
    PushFrames();
    graph_.reset();
  }

  void PushFrames() {
    while (Frame frame = graph_->Next()) {
      av_dict_copy(measures_.address(), frame->metadata, 0);
      Push(is_video_ ? WrapPicture(std::move(frame)) : sounds_.Wrap(*frame));
    }
  }

  // Filters keep timestamps, unless they change the frame rate, but they lose frame durations.
  Output WrapPicture(Frame frame) {
    const AVRational rate = graph_->FrameRate().num > 0 ? graph_->FrameRate() : frame_rate_;
    while (spans_.size() > 1 && spans_[1].first <= frame->pts) spans_.pop_front();
    const bool keeps_rate = av_cmp_q(rate, frame_rate_) == 0;
    SetTimes(*frame, frame->pts, keeps_rate ? spans_.front().second : ToTime(1, av_inv_q(rate)));
    return pictures_.Wrap(std::move(frame), rate);
  }

  const std::int64_t frames_per_graph_;
  bool is_video_ = false;
  Ref<GstCaps> caps_;
  AVRational frame_rate_{0, 1};
  std::unique_ptr<FilterGraph> graph_;
  std::int64_t frames_ = 0;
  Time end_ = 0;
  // The time and duration of each picture that is in the graph.
  std::deque<std::pair<Time, Time>> spans_;
  Dictionary measures_;
  VideoBuffers pictures_;
  AudioBuffers sounds_;
};

void InstallConfigureSignal(GType type) {
  // The handler returns an empty string if the job has failed.
  g_signal_new("configure", type, G_SIGNAL_RUN_LAST, 0, nullptr, nullptr, nullptr, G_TYPE_STRING, 1,
               GST_TYPE_STRUCTURE);
}

}  // namespace

GType FilterType() {
  static const TransformClass own = {"GstNodeContainerFilter", "Filters through libavfilter",
                                     MakeTransform<Filter>, InstallConfigureSignal};
  static const GType type = RegisterTransform(own);
  return type;
}

}  // namespace gstnode::containers
