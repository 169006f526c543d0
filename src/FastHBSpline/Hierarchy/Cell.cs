namespace FastHBSpline;

/// <summary>A cell of the mesh.</summary>
/// <param name="Patch">Its patch, from 1.</param>
/// <param name="Level">Its level, from 0.</param>
/// <param name="I">Its index along u among the cells of that level, from 0.</param>
/// <param name="J">Its index along v.</param>
/// <param name="K">Its index along w; 0 in 2D.</param>
public readonly record struct Cell(int Patch, int Level, long I, long J, long K);
