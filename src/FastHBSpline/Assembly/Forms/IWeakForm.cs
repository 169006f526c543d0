using FastHBSpline.Quadrature;

namespace FastHBSpline.Assembly;

/// <summary>A bilinear form and a load, point by point. A new equation needs one of these, and no new assembly loop.</summary>
internal interface IWeakForm
{
    bool IsSymmetric { get; }

    /// <summary>The blocks of cells and faces that it is integrated over.</summary>
    List<Block> Blocks { get; }

    /// <summary>The form on each patch, if the matrix is a sum of products of 1D integrals.</summary>
    SeparableForm[]? Separable { get; }

    /// <summary>Whether a block adds to the matrix, and not to the load alone.</summary>
    bool HasMatrix(Block block);

    /// <summary>Sets the terms on the sweep's plane, which start as zero, and returns the density of the load.</summary>
    Channel Sample(int worker, BlockSweep sweep, ref FormTerms terms);
}
