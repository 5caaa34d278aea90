// OpenSubdiv as a peer: c++ -O2 opensubdiv.cpp -losdCPU
//   opensubdiv limit LEVEL < CAGE.obj   the limit position and normal of each vertex of that level, a line each
//   opensubdiv time LEVEL < CAGE.obj    nanoseconds a vertex for its CPU evaluator: limit stencils with tangents,
//                                       patches with tangents, and refined points alone
#include <opensubdiv/far/patchMap.h>
#include <opensubdiv/far/patchTableFactory.h>
#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/ptexIndices.h>
#include <opensubdiv/far/stencilTableFactory.h>
#include <opensubdiv/far/topologyDescriptor.h>
#include <opensubdiv/osd/cpuEvaluator.h>
#include <opensubdiv/osd/cpuPatchTable.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <iostream>
#include <sstream>

namespace far = OpenSubdiv::Far;
namespace osd = OpenSubdiv::Osd;
using Options = OpenSubdiv::Sdc::Options;

struct Vector {
    double x = 0, y = 0, z = 0;
    void Clear() { *this = {}; }
    void AddWithWeight(const Vector& term, double weight) { x += weight * term.x, y += weight * term.y, z += weight * term.z; }
};

struct Cage {
    std::vector<Vector> points;
    std::vector<int> sizes, corners, edges, tips;
    std::vector<float> edge_sharpness, tip_sharpness;
    int boundary = 1;

    explicit Cage(std::istream& input) {
        for (std::string text; getline(input, text);) {
            std::istringstream line(text);
            std::string keyword, counts;
            line >> keyword;
            if (keyword == "t") line >> keyword >> counts;
            if (keyword == "v") points.push_back({next(line), next(line), next(line)});
            if (keyword == "crease") edges.push_back(next(line)), edges.push_back(next(line)), edge_sharpness.push_back(next(line));
            if (keyword == "corner") tips.push_back(next(line)), tip_sharpness.push_back(next(line));
            if (keyword == "interpolateboundary") boundary = next(line);
            if (keyword != "f") continue;
            size_t before = corners.size();
            while (line >> text) corners.push_back(stoi(text) - 1);
            sizes.push_back(corners.size() - before);
        }
    }

    static double next(std::istream& line) {
        double value = 0;
        return line >> value, value;
    }

    far::TopologyRefiner& refiner() const {
        far::TopologyDescriptor described;
        described.numVertices = points.size(), described.numFaces = sizes.size();
        described.numVertsPerFace = sizes.data(), described.vertIndicesPerFace = corners.data();
        described.numCreases = edge_sharpness.size(), described.numCorners = tips.size();
        described.creaseVertexIndexPairs = edges.data(), described.creaseWeights = edge_sharpness.data();
        described.cornerVertexIndices = tips.data(), described.cornerWeights = tip_sharpness.data();
        Options rules;
        rules.SetVtxBoundaryInterpolation(boundary == 2 ? Options::VTX_BOUNDARY_EDGE_ONLY : Options::VTX_BOUNDARY_EDGE_AND_CORNER);
        return *far::TopologyRefinerFactory<far::TopologyDescriptor>::Create(described, {OpenSubdiv::Sdc::SCHEME_CATMARK, rules});
    }

    far::TopologyRefiner& refined(int level) const {
        far::TopologyRefiner::UniformOptions options(level);
        options.fullTopologyInLastLevel = true;
        far::TopologyRefiner& all = refiner();
        return all.RefineUniform(options), all;
    }
};

void print_limit(const Cage& cage, int level) {
    const far::TopologyRefiner& refiner = cage.refined(level);
    far::PrimvarRefinerReal<double> stepper(refiner);
    std::vector<std::vector<Vector>> levels{cage.points};
    for (int step = 1; step <= level; step++) {
        levels.emplace_back(refiner.GetLevel(step).GetNumVertices());
        stepper.Interpolate(step, levels[step - 1], levels[step]);
    }
    std::vector<Vector> at(levels[level].size()), u = at, v = at;
    stepper.Limit(levels[level], at, u, v);
    for (size_t i = 0; i < at.size(); i++) {
        Vector n{u[i].y * v[i].z - u[i].z * v[i].y, u[i].z * v[i].x - u[i].x * v[i].z, u[i].x * v[i].y - u[i].y * v[i].x};
        double length = std::max(std::hypot(n.x, n.y, n.z), 1e-300);
        if (refiner.GetLevel(level).GetVertexFaces(i).size() == 0) continue;
        printf("%.8g %.8g %.8g %.3f %.3f %.3f\n", at[i].x, at[i].y, at[i].z, n.x / length, n.y / length, n.z / length);
    }
}

template <class Work> void print_median(size_t vertices, Work work) {
    std::vector<double> times;
    for (int run = 0; run < 9; run++) {
        auto start = std::chrono::steady_clock::now();
        work();
        times.push_back(std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count());
    }
    std::sort(times.begin(), times.end());
    printf("%.1f ", times[4] / vertices);
}

void print_times(const Cage& cage, int level) {
    far::TopologyRefiner& refiner = cage.refiner();
    far::PatchTableFactory::Options options(level);
    options.useInfSharpPatch = true;
    refiner.RefineAdaptive(options.GetRefineAdaptiveOptions());
    const far::PatchTable* patches = far::PatchTableFactory::Create(refiner, options);
    far::StencilTableFactory::Options with_cage;
    with_cage.generateOffsets = with_cage.generateControlVerts = true;
    const far::StencilTable* controls = far::StencilTableFactory::Create(refiner, with_cage);
    if (auto local = patches->GetLocalPointStencilTable()) controls = far::StencilTableFactory::AppendLocalPointStencilTable(refiner, controls, local);

    // One corner of each of the level's quads, which is one place for each vertex.
    std::vector<float> ss[2], ts[2];
    for (int halved : {0, 1}) {
        int side = 1 << (level - halved);
        for (int at = 0; at < side * side; at++) ss[halved].push_back(float(at % side) / side), ts[halved].push_back(float(at / side) / side);
    }
    far::LimitStencilTableFactory::LocationArrayVec places;
    std::vector<osd::PatchCoord> coordinates;
    far::PatchMap map(*patches);
    for (int size : cage.sizes) {
        for (int part = 0, halved = size != 4; part < (halved ? size : 1); part++) {
            auto& face = places.emplace_back();
            face.ptexIdx = places.size() - 1, face.numLocations = ss[halved].size(), face.s = ss[halved].data(), face.t = ts[halved].data();
            for (int at = 0; at < face.numLocations; at++) coordinates.emplace_back(*map.FindPatch(face.ptexIdx, face.s[at], face.t[at]), face.s[at], face.t[at]);
        }
    }
    const far::LimitStencilTable& limits = *far::LimitStencilTableFactory::Create(refiner, places, controls, patches);
    far::StencilTableFactory::Options last_level;
    last_level.generateOffsets = true, last_level.generateIntermediateLevels = false;
    const far::StencilTable& refined = *far::StencilTableFactory::Create(cage.refined(level), last_level);

    std::vector<float> in, between(3 * controls->GetNumStencils()), out(3 * std::max<size_t>(coordinates.size(), refined.GetNumStencils())), du = out, dv = out;
    for (const Vector& point : cage.points) in.insert(in.end(), {float(point.x), float(point.y), float(point.z)});
    const osd::BufferDescriptor xyz(0, 3, 3);
    auto apply = [&](const far::StencilTable& table, std::vector<float>& to) {
        osd::CpuEvaluator::EvalStencils(in.data(), xyz, to.data(), xyz, table.GetSizes().data(), table.GetOffsets().data(),
            table.GetControlIndices().data(), table.GetWeights().data(), 0, table.GetNumStencils());
    };
    print_median(coordinates.size(), [&] {
        osd::CpuEvaluator::EvalStencils(in.data(), xyz, out.data(), xyz, du.data(), xyz, dv.data(), xyz, limits.GetSizes().data(),
            limits.GetOffsets().data(), limits.GetControlIndices().data(), limits.GetWeights().data(),
            limits.GetDuWeights().data(), limits.GetDvWeights().data(), 0, limits.GetNumStencils());
    });
    osd::CpuPatchTable table(patches);
    print_median(coordinates.size(), [&] {
        apply(*controls, between);
        osd::CpuEvaluator::EvalPatches(between.data(), xyz, out.data(), xyz, du.data(), xyz, dv.data(), xyz, coordinates.size(),
            coordinates.data(), table.GetPatchArrayBuffer(), table.GetPatchIndexBuffer(), table.GetPatchParamBuffer());
    });
    print_median(refined.GetNumStencils(), [&] { apply(refined, out); });
}

int main(int count, char** words) {
    if (count != 3) return 2;
    (std::string(words[1]) == "time" ? print_times : print_limit)(Cage(std::cin), atoi(words[2]));
}
