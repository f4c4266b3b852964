package dev.countersign.bench;

final class Pages {
    Pages(Rig rig, Results results) {}
    void measure() {}
}
