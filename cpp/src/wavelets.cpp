#include "wavematch/wavelets.hpp"

#include <algorithm>
#include <cmath>

#include "kernels.hpp"
#include "require.hpp"
#include "wavematch/parallel.hpp"

namespace wavematch {
namespace {

Complex filter_gain(const Vector& filter, Complex ratio) {
  // Even and odd taps apart, which halves the chain of dependent products.
  const Complex squared = ratio * ratio;
  Complex even = 0, odd = 0;
  for (Index tap = filter.size() - 2; tap >= 0; tap -= 2) {
    even = even * squared + filter[tap];
    odd = odd * squared + filter[tap + 1];
  }
  return even + odd * ratio;
}

Complex power(Complex base, Index exponent) {
  Complex result = 1;
  for (; exponent > 0; exponent /= 2, base *= base) {
    if (exponent % 2) result *= base;
  }
  return result;
}

}  // namespace

WaveletResponses::WaveletResponses(const OscillatorBank& bank, const WaveletBasis& basis,
                                   int threads)
    : bank_(bank),
      basis_(basis),
      edge_((basis.low().size() + 7) / 8 * 8),
      levels_(static_cast<std::size_t>(bank.size() * (basis.depth() + 1))),
      starts_(static_cast<std::size_t>(2 * bank.size())),
      start_sizes_(2, bank.size() * basis.bands()) {
  parallel_for(bank.size(), threads, [&](Index index, int) {
    Level* levels = levels_.data() + index * (basis.depth() + 1);
    Complex ratio = bank[index].step().decay;
    for (Index done = 0; done <= basis.depth(); ++done, ratio *= ratio) {
      levels[done] = {ratio, filter_gain(basis.low(), ratio), filter_gain(basis.high(), ratio)};
    }
    for (Index part = 0; part < 2; ++part) {
      Trail& start = starts_.data()[2 * index + part];
      transform({index, 0, part == 0 ? Complex(1, 0) : Complex(0, 1), 0, 0}, start);
      for (Index band = 0; band < basis.bands(); ++band) {
        const Eigen::Map<const Vector> values(start.edges.data() + band * edge_, edge_);
        start_sizes_(part, index * basis.bands() + band) = values.cwiseAbs().maxCoeff();
      }
    }
  });
}

const WaveletResponses::Level& WaveletResponses::level(Index oscillator, Index halvings) const {
  return levels_.data()[oscillator * (basis_.depth() + 1) + halvings];
}

Index WaveletResponses::halvings(Index band) const {
  return basis_.depth() + 1 - std::max<Index>(band, 1);
}

Probe WaveletResponses::probe_at(Index oscillator, double time, double weight) const {
  require(oscillator >= 0 && oscillator < bank_.size(), "no such oscillator");
  require(time >= 0 && time < 1e30, "times must be finite and not negative");
  const Index last = basis_.samples() - 1;
  const Index sample = static_cast<Index>(std::min(time, static_cast<double>(last)));
  const Transition move = bank_[oscillator].advance(time - static_cast<double>(sample));
  return {oscillator, sample, weight * move.decay, weight * move.from.imag(),
          weight * move.to.imag()};
}

// Transforms the impulse response as if the record went back for ever.
void WaveletResponses::transform(const Probe& probe, Trail& trail) const {
  const Index taps = basis_.low().size(), depth = basis_.depth();
  const Transition& step = bank_[probe.oscillator].step();
  trail.oscillator = probe.oscillator;
  trail.bands.resize(static_cast<std::size_t>(basis_.bands()));
  trail.edges.resize(static_cast<std::size_t>(basis_.bands() * edge_));

  Index head = probe.sample - 1;
  Complex amplitude = probe.state * (step.from + step.decay * step.to);
  double edge[kMostTaps], halves[2][2 * kMostTaps];
  std::fill_n(edge, edge_, 0.0);
  edge[0] = (probe.state * step.to).imag() + probe.first;
  edge[1] = probe.sample + 1 < basis_.samples() ? probe.second : 0;
  for (auto& half : halves) std::fill_n(half, edge_ + taps / 2, 0.0);

  for (Index done = 0; done < depth; ++done) {
    const Level& now = level(probe.oscillator, done);
    // The filters read `before` values of the closed form, and then the explicit ones.
    const Index skew = (head + 1) % 2, before = taps - 2 + skew;
    double* const leading = halves[skew] + before / 2;
    double* const trailing = halves[1 - skew] + (before + 1) / 2;
    halves[0][(taps - 2 + edge_) / 2] = 0;
    for (Index i = 0; i < edge_ / 2; ++i) {
      leading[i] = edge[2 * i];
      trailing[i] = edge[2 * i + 1];
    }
    const Complex squared = level(probe.oscillator, done + 1).ratio;
    const double trace = 2 * squared.real(), norm = std::norm(squared);
    const Complex shifted = amplitude * now.ratio;
    double near[2] = {amplitude.imag(), shifted.imag()};
    double far[2] = {(amplitude * squared).imag(), (shifted * squared).imag()};
    for (Index i = 1; 2 * i <= before + 1; ++i) {
      trailing[-i] = near[0];
      if (2 * i <= before) leading[-i] = near[1];
      for (int phase = 0; phase < 2; ++phase) {
        const double further = trace * far[phase] - norm * near[phase];
        near[phase] = far[phase];
        far[phase] = further;
      }
    }

    head = (head + 1) / 2 - 1;
    if (skew) amplitude = shifted;
    const Index band = depth - done;
    const bool wanted = band < basis_.bands();
    bank_.kernels().halve(basis_.low().data(), basis_.high().data(), static_cast<int>(taps),
                          halves[0], halves[1], static_cast<int>(edge_), edge,
                          wanted ? trail.edges.data() + band * edge_ : nullptr);
    if (wanted) trail.bands.data()[band] = {head, amplitude * now.high};
    amplitude *= now.low;
  }
  trail.bands[0] = {head, amplitude};
  std::copy_n(edge, edge_, trail.edges.data());
}

void WaveletResponses::trace(const Probe& probe, Trail& trail) const {
  require(probe.oscillator >= 0 && probe.oscillator < bank_.size(), "no such oscillator");
  require(probe.sample >= 0 && probe.sample < basis_.samples(), "no such sample");
  transform(probe, trail);
  trail.start = probe.state * power(bank_[probe.oscillator].step().decay, probe.sample);
}

void WaveletResponses::read(const Trail& trail, Index band, Index first, Index end,
                            double* values) const {
  const auto [head, amplitude] = trail.bands.data()[band];
  const Index split = std::clamp(head + 1, first, end);
  const Index stop = std::clamp(head + 1 + edge_, first, end);
  if (split > first) {
    const Complex ratio = level(trail.oscillator, halvings(band)).ratio, squared = ratio * ratio;
    Complex near = amplitude * power(ratio, head + 1 - split), far = near * ratio;
    for (Index i = split - first - 1; i >= 0; i -= 2, near *= squared, far *= squared) {
      values[i] = near.imag();
      if (i > 0) values[i - 1] = far.imag();
    }
  }
  const double* edges = trail.edges.data() + band * edge_;
  for (Index i = split; i < stop; ++i) values[i - first] = edges[i - head - 1];
  std::fill(values + (stop - first), values + (end - first), 0.0);

  const Trail* starts = starts_.data() + 2 * trail.oscillator;
  const double* by_real = starts[0].edges.data() + band * edge_;
  const double* by_imag = starts[1].edges.data() + band * edge_;
  for (Index i = first; i < std::min(end, edge_); ++i) {
    values[i - first] -= trail.start.real() * by_real[i] + trail.start.imag() * by_imag[i];
  }
}

WaveletResponses::Reach WaveletResponses::reach(const Trail& trail, Index band,
                                                double negligible) const {
  const auto [head, amplitude] = trail.bands.data()[band];
  const auto sizes = start_sizes_.col(trail.oscillator * basis_.bands() + band);
  const double start =
      std::abs(trail.start.real()) * sizes[0] + std::abs(trail.start.imag()) * sizes[1];
  const Index start_end = start > negligible ? std::min(edge_, basis_.length(band)) : 0;

  // The closed form decays, and in `head` coefficients it turns by no more than its ratio does.
  const Complex pole =
      bank_[trail.oscillator].pole() * static_cast<double>(Index{1} << halvings(band));
  const double turn = std::min(1.0, pole.imag() * static_cast<double>(head + 1));
  const double size = std::abs(amplitude.imag()) + std::abs(amplitude.real()) * turn;
  if (size <= negligible) return {start_end, head + 1};
  const double length = std::log(size / negligible) / -pole.real();
  const bool fades = length >= 0 && length < static_cast<double>(head);
  return {start_end, fades ? head - static_cast<Index>(length) : 0};
}

}  // namespace wavematch
