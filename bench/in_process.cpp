// Issues quintets in bulk for one client with no network, on one thread and on two in turn. It
// prints the two rates of each round, in vectors a second.
//
//     in_process SUBSCRIBERS ROUNDS
//
// Each request takes the whole path of the packed route, from its body to its answer.
#include <iostream>

#include "api/rest/codec/packed.hpp"
#include "harness/test_services.hpp"

namespace {

using namespace quintet;

constexpr std::size_t lines_in_a_request = 1000;
constexpr std::chrono::milliseconds round_time{500};

void require(const auc::Result<>& result) {
  if (!result) {
    throw std::runtime_error(result.error().detail);
  }
}

// Adds the subscribers, and returns requests that ask for each of them once, in a shuffled order.
std::vector<std::string> provision(test::SyncStore& store, std::size_t count) {
  std::vector<auc::Imsi> imsis;
  for (std::vector part(lines_in_a_request, test::subscriber()); imsis.size() < count;) {
    for (auc::Subscriber& each : part) {
      each.imsi = imsis.emplace_back(test::imsi(imsis.size()));
    }
    require(store.create(part));
  }
  std::ranges::shuffle(imsis, std::mt19937(1));
  std::vector<std::string> bodies(imsis.size() / lines_in_a_request);
  for (std::size_t i = 0; i < imsis.size(); ++i) {
    bodies[i / lines_in_a_request] += imsis[i].text() + '\n';
  }
  return bodies;
}

// Returns how many vectors it has issued by `end`.
std::size_t issue_until(auc::Clock::time_point end, auc::Services& services, auc::Caller& caller,
                        std::span<const std::string> bodies) {
  test::ManualExecutor executor;
  auc::VectorBatch batch;
  std::string answer;
  std::size_t issued = 0;
  for (std::size_t i = 0; auc::Clock::now() < end; ++i) {
    bool is_done = false;
    require(rest::read_packed_request({}, bodies[i % bodies.size()], batch));
    const auto take = [&](auc::Slice slice) {
      rest::append_packed(answer, batch, slice);
      issued += batch.vector_count();
    };
    services.vectors.issue_in_slices(caller, batch, executor, take, [&] { is_done = true; });
    executor.run([&] { return is_done; });
    batch.clear();
    answer.clear();
  }
  return issued;
}

double rate_on(std::size_t threads, test::TestServices& world,
               std::span<const std::string> bodies) {
  const auc::Requester client = world.admin();
  const auc::Clock::time_point end = auc::Clock::now() + round_time;
  std::vector<std::future<std::size_t>> shares;
  for (std::size_t i = 0; i < threads; ++i) {
    const std::span own = bodies.subspan(i * bodies.size() / threads, bodies.size() / threads);
    shares.push_back(std::async(std::launch::async, issue_until, end, std::ref(world.services),
                                std::ref(*client.caller), own));
  }
  std::size_t issued = 0;
  for (std::future<std::size_t>& share : shares) {
    issued += share.get();
  }
  return static_cast<double>(issued) / std::chrono::duration<double>(round_time).count();
}

}  // namespace

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> arguments(argv, argv + argc);
    test::TestServices world({100'000'000, 1'000'000, 0}, 200'000);
    const std::vector<std::string> bodies =
        provision(world.store, std::max(std::stoul(arguments.at(1)), 2 * lines_in_a_request));
    for (int round = std::stoi(arguments.at(2)); round > 0; --round) {
      const double one = rate_on(1, world, bodies);
      fmt::print("{} {}\n", one, rate_on(2, world, bodies));
    }
  } catch (const std::exception& fault) {
    std::cerr << "in_process: " << fault.what() << '\n';
    return 1;
  }
}
