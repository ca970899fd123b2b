! The kinds of every kernel. They have the standard's names but C's values, as NumPy owns the arrays.
module kinds
   use, intrinsic :: iso_c_binding, only: &
      int8 => c_int8_t, int32 => c_int32_t, int64 => c_int64_t, real32 => c_float, real64 => c_double
   implicit none
   private
   public :: int8, int32, int64, real32, real64
end module kinds
