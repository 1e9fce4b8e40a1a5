// The AO of one ray: 1 is unoccluded. Occluders fade with distance, so the radius leaves no edge.
float ao_of_distance(float distance, float radius) {
    float reached = min(distance / radius, 1.0);
    return reached * (2.0 - reached);
}
