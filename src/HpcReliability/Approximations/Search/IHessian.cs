namespace HpcReliability.Approximations.Search;

/// <summary>A positive definite stand-in for the Lagrangian's Hessian, which shapes a step of SQP.</summary>
internal interface IHessian
{
    /// <summary>The product of its inverse with a vector. The vector is not changed, but may be returned.</summary>
    double[] InverseTimes(double[] vector);
}
